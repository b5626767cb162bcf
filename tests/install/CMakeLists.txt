if(NOT SLIDEGC_INSTALL OR NOT TARGET slidegc_command)
    return()
endif()
foreach(way pkg_config_shared pkg_config_static find_package fetch_content deb cxx exports manual)
    slidegc_add_test(install.${way} BUILDS release TIMEOUT 300
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ways.sh ${way} ${PROJECT_SOURCE_DIR}
                ${PROJECT_BINARY_DIR})
endforeach()
slidegc_add_test(install.interface BUILDS release
                 COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/interface.py $<TARGET_FILE:slidegc>)
