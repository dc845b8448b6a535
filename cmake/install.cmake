include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS hyperstride)
set_target_properties(hyperstride_api PROPERTIES EXPORT_NAME hyperstride)
install(TARGETS hyperstride_api hyperstride_solvers hyperstride_encoders hyperstride_core EXPORT hyperstride
  ARCHIVE DESTINATION lib/hyperstride)
install(DIRECTORY api/include/ DESTINATION include)

set(package_directory lib/cmake/hyperstride)
install(EXPORT hyperstride NAMESPACE hyperstride:: FILE targets.cmake DESTINATION ${package_directory})
write_basic_package_version_file(hyperstride-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/hyperstride-config.cmake cmake/dependencies.cmake
  ${PROJECT_BINARY_DIR}/hyperstride-config-version.cmake DESTINATION ${package_directory})

install(PROGRAMS scripts/install-yosys RENAME hyperstride-install-yosys DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES packaging/yosys.mjs DESTINATION ${CMAKE_INSTALL_DATADIR}/hyperstride)
install(FILES packaging/hyperstride.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/completion.bash RENAME hyperstride
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The hyperstride developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Checks Stuttering and Context HyperLTL on NuSMV, AIGER, Verilog and explicit models.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS yosys)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libcadical-dev, libbdd-dev, libfmt-dev, slurm-client, npm")
include(CPack)
