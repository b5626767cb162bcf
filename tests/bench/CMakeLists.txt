if(NOT TARGET slidegc_command)
    return()
endif()

# Plug-ins, good and bad, each as plugins/NAME.so.
function(add_test_plugin name source)
    add_library(bench_plugin_${name} MODULE ${source})
    target_link_libraries(bench_plugin_${name} PRIVATE slidegc)
    target_include_directories(bench_plugin_${name} PRIVATE ${PROJECT_SOURCE_DIR}/bench/include)
    target_compile_definitions(bench_plugin_${name} PRIVATE ${ARGN})
    set_target_properties(bench_plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                          LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
    add_dependencies(bench_shell bench_plugin_${name})
endfunction()

add_library(bench_shell STATIC shell.c)
target_link_libraries(bench_shell PUBLIC slidegc_bench)
target_compile_definitions(bench_shell PRIVATE
                           "COMMAND_FOLDER=\"$<TARGET_FILE_DIR:slidegc_command>\""
                           "PLUGIN_FOLDER=\"${CMAKE_CURRENT_BINARY_DIR}/plugins\"")
add_dependencies(bench_shell slidegc_command)

slidegc_add_test_program(bench_checksums SOURCES checksums.c LIBRARIES bench_shell
                         BUILDS release debug asan tsan)

# add_checksum_test(name BUILDS REFERENCE POLICY THREADS WORKLOADS [flag...]): the reference runs
# once, in a test of its own, however many policies are held to it.
function(add_checksum_test name builds reference policy threads workloads)
    set(file ${CMAKE_CURRENT_BINARY_DIR}/${name}.jsonl)
    slidegc_add_test(${name}_reference BUILDS ${builds} PROVIDES ${name} TIMEOUT 300
                     COMMAND bench_checksums record ${file} ${reference} ${threads} ${workloads})
    slidegc_add_test(${name} BUILDS ${builds} NEEDS ${name} TIMEOUT 300 ${ARGN}
                     COMMAND bench_checksums compare ${file} ${policy} ${threads} ${workloads})
endfunction()

add_checksum_test(bench_checksums release malloc <policy> 1,2,8 all EACH_POLICY)
add_checksum_test(bench_checksums "debug;asan" malloc <policy> 3 all EACH_POLICY)
add_checksum_test(bench_checksums_64_threads release malloc <policy> 64 warehouse EACH_POLICY)
add_checksum_test(bench_checksums_baselines release malloc boehm 1,2,8 all)
add_checksum_test(bench_checksums_baselines_64_threads release malloc boehm 64 all)
# ThreadSanitizer cannot see how the baselines synchronise. These are the workloads whose threads
# write to shared objects.
slidegc_add_test(bench_checksums BUILDS tsan TIMEOUT 300
                 COMMAND bench_checksums record ${CMAKE_CURRENT_BINARY_DIR}/tsan.jsonl sliding-gen 3
                         warehouse,cache,pipeline,synthetic)

if(SLIDEGC_BUILD_KIND IN_LIST SLIDEGC_DEFAULT_BUILDS)
    add_test_plugin(faulty plugins/faulty.c)
    add_test_plugin(both "plugins/faulty.c;plugins/forgetful.c")
    add_test_plugin(no_hook plugins/malformed.c NO_HOOK)
    add_test_plugin(name_taken plugins/malformed.c NAME_TAKEN)
    add_test_plugin(other_version plugins/malformed.c OTHER_VERSION)
    add_test_plugin(newer plugins/malformed.c NEWER)
    add_test_plugin(older plugins/older.c)
    add_test_plugin(empty plugins/malformed.c)
    add_test_plugin(lists ${PROJECT_SOURCE_DIR}/docs/examples/workload/lists.c)
endif()

slidegc_add_suite(bench_figures SOURCES statistics.c controlled_clock.c LIBRARIES slidegc_bench)
slidegc_add_suite(bench_command SOURCES bad_input.c results.c sweeps.c plugins.c
                  LIBRARIES bench_shell TIMEOUT 300)
slidegc_add_suite(bench_workloads SOURCES workloads.c LIBRARIES bench_shell BUILDS release
                  TIMEOUT 300)
slidegc_add_test(bench_installed_plugins BUILDS release
                 COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/installed_plugins.sh ${PROJECT_BINARY_DIR}
                         ${PROJECT_SOURCE_DIR})

# A benchmark, not a test. It takes the whole archive, because workloads register themselves.
slidegc_add_test_program(recording_cost SOURCES recording_cost.c BUILDS release
                         LIBRARIES -Wl,--whole-archive slidegc_bench -Wl,--no-whole-archive)
