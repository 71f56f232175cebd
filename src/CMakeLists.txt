include(CheckCSourceCompiles)
include(GNUInstallDirs)
include(dependencies.cmake)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla $<$<BOOL:${PUMICE_WERROR}>:-Werror>)
if(PUMICE_COVERAGE)
  add_compile_options(--coverage -fprofile-update=atomic)
  target_link_options(pumice_dependencies INTERFACE --coverage)
endif()

# Each layer includes only those before it; ci/lint reads this list.
set(PUMICE_LAYERS base formula element mesh space algebra assemble adapt solve io api)
list(TRANSFORM PUMICE_LAYERS APPEND /*.c OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})

# The tests link these objects, to reach the names that the library hides.
add_library(pumice_objects OBJECT ${sources})
target_include_directories(pumice_objects PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_compile_definitions(pumice_objects PRIVATE PUMICE_VERSION="${PROJECT_VERSION}")
target_link_libraries(pumice_objects PUBLIC pumice_dependencies)
set_target_properties(pumice_objects PROPERTIES C_VISIBILITY_PRESET hidden
                                                POSITION_INDEPENDENT_CODE ON)
# These let sqrt, selections and multiply-adds vectorise. Sums keep their order, and NaN its meaning.
target_compile_options(pumice_objects PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=fast)

check_c_source_compiles("
  __attribute__((target_clones(\"arch=x86-64-v4\", \"arch=x86-64-v3\", \"default\")))
  static int zero(void) { return 0; }
  int main(void) { return zero(); }" PUMICE_HAVE_TARGET_CLONES)
if(PUMICE_HAVE_TARGET_CLONES AND CMAKE_C_COMPILER_ID STREQUAL GNU
   AND NOT PUMICE_SANITIZE AND NOT PUMICE_COVERAGE)
  target_compile_definitions(pumice_objects PRIVATE PUMICE_TARGET_CLONES)
endif()

add_library(pumice $<TARGET_OBJECTS:pumice_objects>)
add_library(pumice::pumice ALIAS pumice)
target_include_directories(pumice PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(pumice PRIVATE pumice_dependencies)
set_target_properties(pumice PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                        ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(GLOB command_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(pumice_command ${command_sources})
target_link_libraries(pumice_command PRIVATE pumice::pumice)
set_target_properties(pumice_command PROPERTIES OUTPUT_NAME pumice)

install(TARGETS pumice pumice_command)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
