# Builds the examples, by itself against an installed Pumice or as part of Pumice's tests.
cmake_minimum_required(VERSION 3.20)
project(pumice_examples C)
enable_testing()
if(NOT TARGET pumice::pumice)
  find_package(pumice REQUIRED)
endif()

function(add_example name expected)
  add_executable(example_${name} ${name}.c)
  target_link_libraries(example_${name} PRIVATE pumice::pumice m)
  add_test(NAME example.${name} COMMAND example_${name})
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

add_example(hydrogen "^-0.5000")
add_example(callback "^2.000000 4.000000 4.000000 psi.0. = 0.798") # the root of omega / pi
add_example(scan "2.0 -0.6026")                                    # Madsen and Peek (1971)
add_example(loop "9.6397\n$")                                      # R. S. Jones (2015)
add_example(differences "^order 2.00")
