# What `cmake --install`, a wheel and a .deb hold.

# Installs what the command prints with the further arguments as the file `name` in `folder`.
function(install_printed name folder)
  add_custom_command(OUTPUT ${name} COMMAND bluegrain_command ${ARGN} > ${name}
                     DEPENDS bluegrain_command)
  add_custom_target(print_${name} ALL DEPENDS ${name})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name} DESTINATION ${folder})
endfunction()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(share ${CMAKE_INSTALL_DATAROOTDIR})
set(manuals ${CMAKE_INSTALL_MANDIR})
if(SKBUILD)
  set(share ${SKBUILD_DATA_DIR}/share)
  set(manuals ${share}/man)
endif()
if(BLUEGRAIN_COMMAND AND NOT CMAKE_CROSSCOMPILING)
  install_printed(bluegrain.1 ${manuals}/man1 --manual)
  install_printed(bluegrain.bash ${share}/bash-completion/completions --completions bash)
  install_printed(_bluegrain ${share}/zsh/site-functions --completions zsh)
  if(EXISTS /etc/debian_version AND NOT SKBUILD)
    # Under /usr, Debian's zsh looks only here.
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_bluegrain
            DESTINATION ${share}/zsh/vendor-completions)
  endif()
endif()

if(SKBUILD)
  # A wheel cannot hold links, so there the library has one plain name.
  set_property(TARGET bluegrain PROPERTY VERSION)
  set_property(TARGET bluegrain PROPERTY SOVERSION)
  install(TARGETS bluegrain LIBRARY DESTINATION bluegrain RUNTIME DESTINATION bluegrain
          ARCHIVE DESTINATION ${SKBUILD_NULL_DIR})
  if(BLUEGRAIN_COMMAND)
    install(TARGETS bluegrain_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  elseif(missing_libraries)
    configure_file(programs/packaging/no-command.in no-command @ONLY)
    install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/no-command DESTINATION ${SKBUILD_SCRIPTS_DIR}
            RENAME bluegrain)
  endif()
  return()
endif()

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bluegrain)

install(FILES ${PROJECT_SOURCE_DIR}/include/bluegrain.h
              ${PROJECT_SOURCE_DIR}/include/bluegrain_cl.h TYPE INCLUDE)
foreach(library bluegrain bluegrain_static)
  install(TARGETS ${library} EXPORT ${library} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${library} NAMESPACE bluegrain:: FILE ${library}-target.cmake
          DESTINATION ${package_folder})
endforeach()
write_basic_package_version_file(bluegrain-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(programs/packaging/bluegrain-config.cmake.in bluegrain-config.cmake @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bluegrain-config.cmake
        ${CMAKE_CURRENT_BINARY_DIR}/bluegrain-config-version.cmake DESTINATION ${package_folder})

# The paths are relative to the file, so that the prefix can be chosen when installing.
file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(programs/packaging/bluegrain.pc.in bluegrain.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bluegrain.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(BLUEGRAIN_COMMAND)
  install(TARGETS bluegrain_command)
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
