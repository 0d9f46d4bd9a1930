# Makes the target Kinsol::Kinsol, for Tarry's build and for those who link an installed Tarry.
# The CMake package of SUNDIALS can demand PETSc and a C compiler, which KINSOL does not need.
find_path(SUNDIALS_INCLUDE_DIR kinsol/kinsol.h)
find_library(SUNDIALS_KINSOL sundials_kinsol)
find_library(SUNDIALS_NVECSERIAL sundials_nvecserial)
find_library(SUNDIALS_CORE sundials_core)  # from version 7

# If SUNDIALS 7 was built with MPI, all its headers include mpi.h, and SUN_COMM_NULL is MPI_COMM_NULL.
set(kinsol_required SUNDIALS_KINSOL SUNDIALS_NVECSERIAL SUNDIALS_INCLUDE_DIR)
set(kinsol_advice "KINSOL is a part of SUNDIALS, which Debian packages as libsundials-dev.")
set(kinsol_needs_mpi FALSE)
if(EXISTS "${SUNDIALS_INCLUDE_DIR}/sundials/sundials_config.h")
  file(READ "${SUNDIALS_INCLUDE_DIR}/sundials/sundials_config.h" kinsol_config)
  string(REGEX MATCH "\n#define SUNDIALS_VERSION_MAJOR +([0-9]+)" kinsol_match "${kinsol_config}")
  if(CMAKE_MATCH_1 GREATER_EQUAL 7 AND kinsol_config MATCHES "\n#define SUNDIALS_MPI_ENABLED +1")
    set(kinsol_needs_mpi TRUE)
    find_package(MPI QUIET COMPONENTS CXX)
    list(APPEND kinsol_required MPI_CXX_FOUND)
    set(kinsol_advice "This SUNDIALS was built with MPI, and needs the header and library of the same MPI.")
  endif()
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Kinsol REQUIRED_VARS ${kinsol_required} REASON_FAILURE_MESSAGE "${kinsol_advice}")

if(Kinsol_FOUND AND NOT TARGET Kinsol::Kinsol)
  add_library(Kinsol::Kinsol INTERFACE IMPORTED)
  target_include_directories(Kinsol::Kinsol INTERFACE ${SUNDIALS_INCLUDE_DIR})
  target_link_libraries(Kinsol::Kinsol INTERFACE ${SUNDIALS_KINSOL} ${SUNDIALS_NVECSERIAL})
  if(SUNDIALS_CORE)
    target_link_libraries(Kinsol::Kinsol INTERFACE ${SUNDIALS_CORE})
  endif()
  if(kinsol_needs_mpi)
    target_link_libraries(Kinsol::Kinsol INTERFACE MPI::MPI_CXX)
  endif()
endif()
