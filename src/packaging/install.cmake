# What `cmake --install` and `cpack` make.
include(CMakePackageConfigHelpers)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pumice)
install(TARGETS pumice pumice_static pumice_command EXPORT pumice)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
install(EXPORT pumice NAMESPACE pumice:: FILE pumice-targets.cmake DESTINATION ${cmake_folder})
configure_file(packaging/pumice-config.cmake.in pumice-config.cmake @ONLY)
write_basic_package_version_file(pumice-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pumice-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/pumice-config-version.cmake packaging/checks.cmake
        DESTINATION ${cmake_folder})

# Its paths start from its own place, so that it holds under whatever prefix it is installed.
file(RELATIVE_PATH up ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
list(TRANSFORM pumice_libraries REPLACE "^([^/]+)$" "-l\\1" OUTPUT_VARIABLE pc_private)
list(JOIN pc_private " " pc_private)
configure_file(packaging/pumice.pc.in pumice.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pumice.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The Python package finds the library through a link of its own, likewise.
set(PUMICE_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, below the prefix")
cmake_path(APPEND CMAKE_INSTALL_PREFIX ${PUMICE_PYTHON_DIR} pumice OUTPUT_VARIABLE package)
file(RELATIVE_PATH libraries ${package} ${CMAKE_INSTALL_FULL_LIBDIR})
add_custom_command(TARGET pumice POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -E make_directory python_link
  COMMAND ${CMAKE_COMMAND} -E create_symlink ${libraries}/$<TARGET_SONAME_FILE_NAME:pumice> python_link/libpumice.so)
install(DIRECTORY python/pumice DESTINATION ${PUMICE_PYTHON_DIR} FILES_MATCHING PATTERN *.py PATTERN py.typed PATTERN __pycache__ EXCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/python_link/libpumice.so DESTINATION ${PUMICE_PYTHON_DIR}/pumice)

install(FILES ${PROJECT_SOURCE_DIR}/docs/pumice.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC PATTERN pumice.1 EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The Pumice project")
  set(CPACK_PACKAGE_DESCRIPTION "The command, the shared and static libraries, their headers, and the Python package.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY >=)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0, python3-numpy")
  list(JOIN pumice_packages ", " static_needs)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-scipy, python3-matplotlib, ${static_needs}")
  include(CPack)
endif()
