cmake_minimum_required(VERSION 3.21)
project(SlideGC VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A framework for garbage-collection research")

option(SLIDEGC_BUILD_COMMAND "Build the slidegc command" ${PROJECT_IS_TOP_LEVEL})
option(SLIDEGC_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(SLIDEGC_BUILD_TESTS "Build the tests" OFF)
option(SLIDEGC_WERROR "Treat warnings as errors" OFF)
option(SLIDEGC_INJECT_DELAYS "Yield and sleep inside the windows where races hide" OFF)
set(SLIDEGC_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")
set(SLIDEGC_SKIP_BARRIERS "" CACHE STRING "Patterns for barriers not to compile the workloads for")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_definitions(_GNU_SOURCE $<$<BOOL:${SLIDEGC_INJECT_DELAYS}>:SGC_INJECT_DELAYS>)
add_compile_options(
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wundef -Wvla -Wformat=2
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
    $<$<BOOL:${SLIDEGC_WERROR}>:-Werror>)
if(SLIDEGC_SANITIZE)
    add_compile_options(-fsanitize=${SLIDEGC_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${SLIDEGC_SANITIZE})
endif()

# One folder of the library. Its include paths say what it may depend on.
function(slidegc_add_layer name)
    add_library(${name} OBJECT ${ARGN})
    set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
                                             C_VISIBILITY_PRESET hidden)
    target_compile_options(${name} PRIVATE -fno-semantic-interposition)
    if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
        # Counting a bitmap's bits is otherwise a library call for each word.
        target_compile_options(${name} PRIVATE -mpopcnt)
    endif()
    set_property(GLOBAL APPEND PROPERTY SLIDEGC_OBJECTS $<TARGET_OBJECTS:${name}>)
endfunction()

set(SLIDEGC_SDK_INCLUDES ${PROJECT_SOURCE_DIR}/sync/include ${PROJECT_SOURCE_DIR}/core/include)
set(SLIDEGC_PUBLIC_INCLUDES ${SLIDEGC_SDK_INCLUDES} ${PROJECT_SOURCE_DIR}/mutator/include)

foreach(folder sync core policies mutator)
    add_subdirectory(${folder})
endforeach()

get_property(objects GLOBAL PROPERTY SLIDEGC_OBJECTS)
add_library(slidegc SHARED ${objects})
add_library(slidegc_static STATIC ${objects})
add_library(SlideGC::slidegc ALIAS slidegc)
add_library(SlideGC::slidegc_static ALIAS slidegc_static)
set_target_properties(slidegc PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
set_target_properties(slidegc_static PROPERTIES OUTPUT_NAME slidegc)
# Calls within the library skip the PLT.
target_link_options(slidegc PRIVATE LINKER:-Bsymbolic-functions)
# What the library itself links. As flags, they also serve programs that link the installed archive.
set(SLIDEGC_LINK_FLAGS ${SLIDEGC_SYNC_DEPS_LDFLAGS} -l${CMAKE_DL_LIBS} -lm)
foreach(library slidegc slidegc_static)
    target_include_directories(${library} INTERFACE "$<BUILD_INTERFACE:${SLIDEGC_PUBLIC_INCLUDES}>"
                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${library} PUBLIC Threads::Threads PRIVATE ${SLIDEGC_LINK_FLAGS})
endforeach()

if(SLIDEGC_INSTALL)
    add_subdirectory(mutator/package)
endif()
if(SLIDEGC_BUILD_COMMAND)
    add_subdirectory(bench)
endif()
if(SLIDEGC_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
