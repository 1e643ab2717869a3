# What `cmake --install`, a wheel and a .deb hold.
if(SKBUILD)
  # A wheel cannot hold links, so there the library has one plain name.
  set_property(TARGET bluegrain PROPERTY VERSION)
  set_property(TARGET bluegrain PROPERTY SOVERSION)
  set_property(TARGET bluegrain PROPERTY SUFFIX .so)
  install(TARGETS bluegrain LIBRARY DESTINATION bluegrain)
  if(BLUEGRAIN_COMMAND)
    install(TARGETS bluegrain_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  endif()
  return()
endif()

include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bluegrain)

install(FILES ${PROJECT_SOURCE_DIR}/include/bluegrain.h
              ${PROJECT_SOURCE_DIR}/include/bluegrain_cl.h TYPE INCLUDE)
foreach(library bluegrain bluegrain_static)
  install(TARGETS ${library} EXPORT ${library} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${library} NAMESPACE bluegrain:: FILE ${library}-target.cmake
          DESTINATION ${package_folder})
endforeach()
write_basic_package_version_file(bluegrain-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES programs/packaging/bluegrain-config.cmake
        ${CMAKE_CURRENT_BINARY_DIR}/bluegrain-config-version.cmake DESTINATION ${package_folder})

# The paths are relative to the file, so that the prefix can be chosen when installing.
file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(programs/packaging/bluegrain.pc.in bluegrain.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bluegrain.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(BLUEGRAIN_COMMAND)
  install(TARGETS bluegrain_command)
  if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT bluegrain.1 COMMAND bluegrain_command --manual > bluegrain.1
                       DEPENDS bluegrain_command)
    add_custom_target(bluegrain_manual ALL DEPENDS bluegrain.1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bluegrain.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endif()

if(TARGET bluegrain_mpi)
  install(TARGETS bluegrain_mpi COMPONENT mpi)
endif()

if(top_level)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The bluegrain project")
  set(CPACK_PACKAGE_DESCRIPTION
      "Blue-noise sampling of point clouds, meshes and images, on OpenCL or in C.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pocl-opencl-icd | opencl-icd, fonts-dejavu-core")
  set(CPACK_DEBIAN_MAIN_PACKAGE_NAME bluegrain)
  set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS mpi-default-bin)
  include(CPack)
endif()
