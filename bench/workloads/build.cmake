include(${CMAKE_CURRENT_LIST_DIR}/SlideGCWorkloads.cmake)

file(GLOB_RECURSE workload_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.c)
slidegc_add_workloads(slidegc_bench ${workload_sources})

install(DIRECTORY include/ TYPE INCLUDE)

# slidegc_add_barrier compiles the sources that are installed for `slidegc barriers`.
file(RELATIVE_PATH data_from_package ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/SlideGC
     ${CMAKE_INSTALL_FULL_DATADIR}/slidegc)
configure_file(${CMAKE_CURRENT_LIST_DIR}/SlideGCWorkloads.cmake SlideGCWorkloads.cmake @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/SlideGCWorkloads.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/SlideGC)
