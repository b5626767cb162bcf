# The functions with which the folders of tests/ declare their tests.
#
# BUILDS names the kinds of build that a test runs in: release, debug, asan, tsan, and cross for
# one that runs under an emulator. They also become its labels, with its folder's name. A slow
# test, or one that does not depend on how the library was compiled, says `BUILDS release` and so
# runs once in CI. TIMEOUT is in seconds.

if(CMAKE_CROSSCOMPILING)
    set(SLIDEGC_BUILD_KIND cross)
elseif(SLIDEGC_SANITIZE MATCHES "thread")
    set(SLIDEGC_BUILD_KIND tsan)
elseif(SLIDEGC_SANITIZE)
    set(SLIDEGC_BUILD_KIND asan)
elseif(CMAKE_BUILD_TYPE STREQUAL "Debug")
    set(SLIDEGC_BUILD_KIND debug)
else()
    set(SLIDEGC_BUILD_KIND release)
endif()

set(SLIDEGC_DEFAULT_BUILDS release debug asan)
set(SLIDEGC_DEFAULT_TIMEOUT 120)
set(SLIDEGC_SKIP_STATUS 77)

if(SLIDEGC_BUILD_KIND IN_LIST SLIDEGC_DEFAULT_BUILDS)
    pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
    add_library(no_certificates OBJECT ${CMAKE_CURRENT_LIST_DIR}/no_certificates.c)
endif()

# Fills in arg_BUILDS, and leaves the calling function if this build is not among them.
macro(slidegc_return_unless_selected)
    if(NOT arg_BUILDS)
        set(arg_BUILDS ${SLIDEGC_DEFAULT_BUILDS})
    endif()
    if(NOT SLIDEGC_BUILD_KIND IN_LIST arg_BUILDS)
        return()
    endif()
endmacro()

# slidegc_add_test_program(name SOURCES file... [LIBRARIES library...] [INTERNAL] [BUILDS kind...])
#
# An executable that links the library and finds "support/..." headers. INTERNAL links it
# statically, and shows it the private headers of sync/ and core/.
function(slidegc_add_test_program name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "INTERNAL" "" "SOURCES;LIBRARIES;BUILDS")
    slidegc_return_unless_selected()
    add_executable(${name} ${arg_SOURCES})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    if(arg_INTERNAL)
        target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/sync
                                                   ${PROJECT_SOURCE_DIR}/core)
        target_link_libraries(${name} PRIVATE SlideGC::slidegc_static ${arg_LIBRARIES})
    else()
        target_link_libraries(${name} PRIVATE SlideGC::slidegc ${arg_LIBRARIES})
    endif()
endfunction()

# slidegc_add_test(name COMMAND word... [BUILDS kind...] [TIMEOUT seconds] [PROCESSORS count]
#                  [ENVIRONMENT name=value...] [EACH_POLICY] [PROVIDES fixture] [NEEDS fixture])
#
# Any command; the first word may be a target. It passes with status 0 and skips with 77.
# EACH_POLICY makes a test `name.POLICY` for every built-in policy, with that in place of <policy>.
# A test that NEEDS a fixture runs after those that PROVIDE it, even if only it was chosen.
function(slidegc_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "EACH_POLICY" "TIMEOUT;PROCESSORS;PROVIDES;NEEDS"
                          "COMMAND;BUILDS;ENVIRONMENT")
    slidegc_return_unless_selected()
    if(NOT arg_TIMEOUT)
        set(arg_TIMEOUT ${SLIDEGC_DEFAULT_TIMEOUT})
    endif()
    if(NOT arg_PROCESSORS)
        set(arg_PROCESSORS 1)
    endif()
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    set(labels ${folder} ${arg_BUILDS})
    set(environment UBSAN_OPTIONS=print_stacktrace=1 ${arg_ENVIRONMENT})
    set(limits TIMEOUT ${arg_TIMEOUT} PROCESSORS ${arg_PROCESSORS}
               SKIP_RETURN_CODE ${SLIDEGC_SKIP_STATUS})
    if(arg_PROVIDES)
        list(APPEND limits FIXTURES_SETUP ${arg_PROVIDES})
    endif()
    if(arg_NEEDS)
        list(APPEND limits FIXTURES_REQUIRED ${arg_NEEDS})
    endif()
    if(arg_EACH_POLICY)
        slidegc_add_test_for_each_policy(${name} "${arg_COMMAND}" "${labels}" "${environment}"
                                         "${limits}")
    else()
        add_test(NAME ${name} COMMAND ${arg_COMMAND})
        set_tests_properties(${name} PROPERTIES LABELS "${labels}" ENVIRONMENT "${environment}"
                                                ${limits})
    endif()
endfunction()

# Only the built library knows its policies, so CTest asks it each time it starts.
function(slidegc_add_test_for_each_policy name command labels environment limits)
    if(NOT TARGET list_policies)
        slidegc_add_test_program(list_policies BUILDS ${SLIDEGC_BUILD_KIND}
                                 SOURCES ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/list_policies.c)
    endif()
    list(POP_FRONT command program)
    if(TARGET ${program})
        set(program ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${program}>)
    endif()
    list(PREPEND command ${program})
    set(lister ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:list_policies>)
    file(READ ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/each_policy.cmake.in template)
    string(CONFIGURE "${template}" script @ONLY)
    set(file ${CMAKE_CURRENT_BINARY_DIR}/${name}.each_policy.cmake)
    file(GENERATE OUTPUT ${file} CONTENT "${script}")
    set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${file})
endfunction()

# slidegc_add_suite(name SOURCES file... [LIBRARIES library...] [INTERNAL] [BUILDS kind...]
#                   [TIMEOUT seconds] [ENVIRONMENT name=value...] [EACH_POLICY])
#
# A Criterion executable, test_NAME, and the test that runs it. Criterion cannot run under TSan.
# EACH_POLICY runs it once for every built-in policy, named in SLIDEGC_TEST_POLICY.
function(slidegc_add_suite name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "INTERNAL;EACH_POLICY" "TIMEOUT"
                          "SOURCES;LIBRARIES;BUILDS;ENVIRONMENT")
    slidegc_return_unless_selected()
    if(arg_INTERNAL)
        set(internal INTERNAL)
    endif()
    # A leak is found after its test has passed, and Criterion then heeds only a signal.
    list(APPEND arg_ENVIRONMENT ASAN_OPTIONS=abort_on_error=1)
    if(arg_EACH_POLICY)
        set(each_policy EACH_POLICY)
        list(APPEND arg_ENVIRONMENT "SLIDEGC_TEST_POLICY=<policy>")
    endif()
    slidegc_add_test_program(test_${name} ${internal} SOURCES ${arg_SOURCES} BUILDS ${arg_BUILDS}
                             LIBRARIES PkgConfig::CRITERION no_certificates ${arg_LIBRARIES})
    # Criterion's assertions pass an empty variable part to a macro.
    target_compile_options(test_${name} PRIVATE
                           $<$<C_COMPILER_ID:Clang>:-Wno-gnu-zero-variadic-macro-arguments>)
    slidegc_add_test(${name} ${each_policy} COMMAND test_${name} --jobs=1 BUILDS ${arg_BUILDS}
                     TIMEOUT ${arg_TIMEOUT} ENVIRONMENT ${arg_ENVIRONMENT})
endfunction()
