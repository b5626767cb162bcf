slidegc_add_suite(copying INTERNAL SOURCES ${PROJECT_SOURCE_DIR}/tests/mutator/fixture.c loop.c)

slidegc_add_test_program(late_claim BUILDS release tsan SOURCES late_claim.c)
slidegc_add_test(late_claim BUILDS release tsan COMMAND late_claim)
