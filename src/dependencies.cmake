# The libraries below Pumice, as the target pumice_dependencies. Debian 12's SuiteSparse has no
# CMake or pkg-config file, and GSL's would put its untuned CBLAS ahead of the real one, so all
# are found by name.
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

add_library(pumice_dependencies INTERFACE)
target_link_libraries(pumice_dependencies INTERFACE OpenMP::OpenMP_C Threads::Threads m)

function(pumice_require library header package)
  find_library(PUMICE_${library}_LIBRARY ${library})
  find_path(PUMICE_${library}_INCLUDE ${header} PATH_SUFFIXES suitesparse openblas arpack arpack-ng)
  if(NOT PUMICE_${library}_LIBRARY OR NOT PUMICE_${library}_INCLUDE)
    message(FATAL_ERROR "Pumice needs lib${library} and <${header}>; on Debian, install ${package}")
  endif()
  target_include_directories(pumice_dependencies SYSTEM INTERFACE ${PUMICE_${library}_INCLUDE})
  target_link_libraries(pumice_dependencies INTERFACE ${PUMICE_${library}_LIBRARY})
endfunction()

pumice_require(cholmod cholmod.h libsuitesparse-dev)
pumice_require(arpack arpack.h libarpack2-dev)
pumice_require(lapacke lapacke.h liblapacke-dev)
pumice_require(blas gsl/gsl_cblas.h libopenblas-dev) # GSL only declares the standard CBLAS for us
pumice_require(gsl gsl/gsl_fit.h libgsl-dev)
