cmake_minimum_required(VERSION 3.20)
project(pumice VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Adaptive, enriched finite elements for the Schrödinger and Poisson equations")

option(PUMICE_TESTS "Build the tests, which need Criterion and cJSON" OFF)
option(PUMICE_FUZZ "Build the fuzzer, which needs Clang" OFF)
option(PUMICE_WERROR "Treat warnings as errors" OFF)
option(PUMICE_COVERAGE "Build with gcov's counters" OFF)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(PUMICE_INSTALL "Add Pumice's files to those that are installed" ${top_level})
set(PUMICE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_POSIX_C_SOURCE=200809L)
if(PUMICE_SANITIZE)
  add_compile_options(-fsanitize=${PUMICE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PUMICE_SANITIZE})
endif()

add_subdirectory(src)

if(PUMICE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(verification)
endif()

if(PUMICE_FUZZ)
  add_executable(pumice_fuzz tests/fuzz/entry.c tests/fuzz/parsers.c $<TARGET_OBJECTS:pumice_objects>)
  target_include_directories(pumice_fuzz PRIVATE tests)
  target_link_libraries(pumice_fuzz PRIVATE pumice_objects -fsanitize=fuzzer)
endif()
