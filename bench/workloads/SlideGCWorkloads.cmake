# slidegc_add_workloads(TARGET SOURCE...)
#
# Compiles each source into TARGET once for every kind of barrier and once for each baseline. The
# objects of one kind are those of the object library TARGET_KIND. Kinds that match a pattern in
# SLIDEGC_SKIP_BARRIERS are left out, and their policies run through the default barrier.
function(slidegc_add_workloads target)
    get_target_property(folders SlideGC::slidegc INTERFACE_INCLUDE_DIRECTORIES)
    string(REGEX REPLACE "\\$<[A-Z_]+:|>" "" folders "${folders}")
    list(FILTER folders INCLUDE REGEX "^/")
    list(TRANSFORM folders APPEND /slidegc/barriers/*.h)
    file(GLOB headers CONFIGURE_DEPENDS ${folders})

    set(kinds boehm malloc)
    set(boehm_definition WORK_FOR_BOEHM)
    set(malloc_definition WORK_FOR_MALLOC)
    foreach(header ${headers})
        file(STRINGS ${header} names_a_kind REGEX "^#define SGC_BARRIER_NAME ")
        if(names_a_kind)
            get_filename_component(kind ${header} NAME_WE)
            list(APPEND kinds ${kind})
            set(${kind}_definition "SGC_BARRIER_HEADER=<slidegc/barriers/${kind}.h>")
        endif()
    endforeach()

    foreach(kind ${SLIDEGC_SKIP_BARRIERS})
        list(FILTER kinds EXCLUDE REGEX "^(${kind})$")
    endforeach()
    foreach(kind ${kinds})
        slidegc_compile_workloads(${target} ${kind} "${${kind}_definition}" ${ARGN})
    endforeach()
endfunction()

# slidegc_add_barrier(TARGET HEADER)
#
# Compiles the installed built-in workloads into the policy plug-in TARGET, for the kind of barrier
# that HEADER defines, so that the policy is measured with its own barrier inline.
function(slidegc_add_barrier target header)
    get_filename_component(kind ${header} NAME_WE)
    get_filename_component(header ${header} ABSOLUTE)
    set(data "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/@data_from_package@")
    file(GLOB_RECURSE sources ${data}/workloads/*.c)
    slidegc_compile_workloads(${target} ${kind} "SGC_BARRIER_HEADER=\"${header}\"" ${sources})
    target_include_directories(${target}_${kind} PRIVATE ${data})
    target_link_libraries(${target} PRIVATE m)
endfunction()

function(slidegc_compile_workloads target kind definition)
    set(objects ${target}_${kind})
    add_library(${objects} OBJECT ${ARGN})
    target_link_libraries(${objects} PRIVATE SlideGC::slidegc)
    target_include_directories(${objects} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${objects} PRIVATE ${definition})
    # Fused arithmetic could differ between the kinds, and the checksum with it.
    target_compile_options(${objects} PRIVATE -ffp-contract=off -fno-math-errno)
    get_target_property(type ${target} TYPE)
    if(type MATCHES "MODULE|SHARED")
        set_target_properties(${objects} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    endif()
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${objects}>)
endfunction()
