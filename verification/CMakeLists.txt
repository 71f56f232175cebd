file(GLOB sources CONFIGURE_DEPENDS numerical/*.c)
add_executable(pumice_verification ${sources} oracles/oracles.c)
target_include_directories(pumice_verification PRIVATE .)
target_link_libraries(pumice_verification PRIVATE pumice_test_support)

add_test(NAME mathematics COMMAND pumice_verification)
set_tests_properties(mathematics PROPERTIES ENVIRONMENT
                     "ASAN_OPTIONS=abort_on_error=1;OMP_NUM_THREADS=1")

add_executable(pumice_elements experiments/elements.c)
target_link_libraries(pumice_elements PRIVATE pumice_test_support)

add_subdirectory(catalogue)
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/examples examples)
