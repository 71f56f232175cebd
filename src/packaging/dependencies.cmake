# The libraries below Pumice, as the target pumice::dependencies. Debian 12's SuiteSparse has no
# CMake or pkg-config file, and GSL's would put its untuned CBLAS ahead of the real one, so all
# are found by name.
find_package(OpenMP REQUIRED COMPONENTS C)

add_library(pumice::dependencies INTERFACE IMPORTED GLOBAL)
separate_arguments(openmp_flags NATIVE_COMMAND "${OpenMP_C_FLAGS}")
target_compile_options(pumice::dependencies INTERFACE ${openmp_flags})

function(pumice_require library header package)
  find_library(PUMICE_${library}_LIBRARY ${library})
  find_path(PUMICE_${library}_INCLUDE ${header} PATH_SUFFIXES suitesparse openblas arpack arpack-ng)
  if(NOT PUMICE_${library}_LIBRARY OR NOT PUMICE_${library}_INCLUDE)
    message(FATAL_ERROR "Pumice needs lib${library} and <${header}>; on Debian, install ${package}")
  endif()
  target_include_directories(pumice::dependencies INTERFACE ${PUMICE_${library}_INCLUDE})
  set(pumice_libraries ${pumice_libraries} ${PUMICE_${library}_LIBRARY} PARENT_SCOPE)
  set(pumice_packages ${pumice_packages} ${package} PARENT_SCOPE)
endfunction()

set(pumice_libraries "")
set(pumice_packages "")
pumice_require(cholmod cholmod.h libsuitesparse-dev)
pumice_require(arpack arpack.h libarpack2-dev)
pumice_require(lapacke lapacke.h liblapacke-dev)
pumice_require(blas lapack.h libopenblas-dev)
pumice_require(gsl gsl/gsl_fit.h libgsl-dev)
foreach(library ${OpenMP_C_LIBRARIES}) # GCC's own folder changes with its version
  list(TRANSFORM library REPLACE ".*/lib(gomp|pthread)\\..*" "\\1")
  list(APPEND pumice_libraries ${library})
endforeach()
list(APPEND pumice_libraries pthread m)
list(REMOVE_DUPLICATES pumice_libraries)
target_link_libraries(pumice::dependencies INTERFACE ${pumice_libraries})
