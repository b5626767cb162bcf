slidegc_add_suite(core INTERNAL
    SOURCES ${PROJECT_SOURCE_DIR}/tests/mutator/fixture.c
            blocks.c cgroup.c collector.c counting.c crew.c map.c pacer.c packing.c shelves.c
            size_classes.c verifier.c view.c)

# Several hands on the counts at once. With more threads than cores, mutators are among them.
foreach(policy sliding-gen sliding-rc snapshot-rc sliding-ms)
    foreach(verify 0 1)
        slidegc_add_test(stress_workers.${policy}.verify${verify} BUILDS release debug asan tsan
            COMMAND slidegc-stress --program mixed --threads 3 --seconds 0.5
                    --options policy=${policy},pin=none,workers=3,verify=${verify})
    endforeach()
endforeach()

# The layout that is not each one's default.
foreach(options sliding-gen,pack=0 sliding-rc,pack=504 sliding-rc,pack=128,workers=3
                mark-sweep,pack=128)
    string(REGEX REPLACE "[,=]" "_" name ${options})
    slidegc_add_test(stress_layout.${name} BUILDS release debug asan tsan
        COMMAND slidegc-stress --program mixed --threads 3 --seconds 0.3
                --options policy=${options},pin=none,verify=1)
endforeach()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(folder ${folders})
    cmake_path(GET folder PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
