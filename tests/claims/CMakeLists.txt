if(NOT SLIDEGC_BUILD_KIND STREQUAL "release")
    return()
endif()
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

slidegc_add_test(claims BUILDS release
                 COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_claims.py
                 ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bench
                             SLIDEGC=$<TARGET_FILE:slidegc_command>)
