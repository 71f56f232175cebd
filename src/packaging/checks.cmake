# Registers a check of orders of convergence with CTest, which writes NAME.junit.xml to the current
# binary folder:
#
#   pumice_add_check(NAME name FILES problem.ini... [SET section.key=value...])
#   pumice_add_check(NAME name TABLE errors.csv EXPECT order... [SLACK slack] [FLOOR error]
#                    [DIMENSION dimension] [COLUMNS word,word...] [RICHARDSON] [COMMAND program argument...])
#
# Relative paths are in the current source folder. But COMMAND, which may name a target, is run
# first in the binary folder, as the test NAME.run, and must write the table there.
function(pumice_add_check)
  cmake_parse_arguments(PARSE_ARGV 0 check "RICHARDSON" "NAME;TABLE;SLACK;FLOOR;DIMENSION;COLUMNS" "FILES;SET;EXPECT;COMMAND")
  if(DEFINED check_FILES AND NOT DEFINED check_TABLE AND NOT DEFINED check_EXPECT AND NOT DEFINED check_COMMAND)
    set(arguments verify)
  elseif(DEFINED check_TABLE AND DEFINED check_EXPECT AND NOT DEFINED check_FILES)
    list(JOIN check_EXPECT , orders)
    set(arguments order --expect=${orders})
    if(check_RICHARDSON)
      list(APPEND arguments --richardson)
    endif()
  else()
    set(arguments "")
  endif()
  if(NOT arguments OR NOT DEFINED check_NAME OR DEFINED check_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "pumice_add_check takes NAME, and either FILES or else TABLE and EXPECT")
  endif()

  set(folder "${CMAKE_CURRENT_SOURCE_DIR}")
  if(DEFINED check_COMMAND)
    set(folder "${CMAKE_CURRENT_BINARY_DIR}")
  endif()
  foreach(file IN LISTS check_FILES check_TABLE)
    get_filename_component(file "${file}" ABSOLUTE BASE_DIR "${folder}")
    list(APPEND arguments "${file}")
  endforeach()
  foreach(option SET SLACK FLOOR DIMENSION COLUMNS)
    string(TOLOWER ${option} flag)
    foreach(value IN LISTS check_${option})
      list(APPEND arguments "--${flag}=${value}")
    endforeach()
  endforeach()

  string(REPLACE / _ report "${check_NAME}.junit.xml")
  add_test(NAME "${check_NAME}" COMMAND pumice::command ${arguments} --quiet "--junit=${report}")
  if(DEFINED check_COMMAND)
    add_test(NAME "${check_NAME}.run" COMMAND ${check_COMMAND})
    set_tests_properties("${check_NAME}.run" PROPERTIES FIXTURES_SETUP "${check_NAME}")
    set_tests_properties("${check_NAME}" PROPERTIES FIXTURES_REQUIRED "${check_NAME}")
  endif()
endfunction()
