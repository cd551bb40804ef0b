# What `cmake --install` and CPack deliver. The library is shared, so that its users need none of
# its dependencies' headers.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(erpmeter_shared SHARED ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(erpmeter_shared PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,erpmeter>")
if(LINUX)
  target_link_options(erpmeter_shared PRIVATE -Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()
target_include_directories(erpmeter_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(erpmeter_shared INTERFACE cxx_std_20)
set_target_properties(erpmeter_shared PROPERTIES OUTPUT_NAME erpmeter EXPORT_NAME erpmeter
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/erpmeter)
install(TARGETS erpmeter_cli erpmeter-gui merp)
install(TARGETS erpmeter_shared EXPORT erpmeter)
install(EXPORT erpmeter NAMESPACE erpmeter:: FILE erpmeterConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(erpmeterConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/erpmeterConfigVersion.cmake DESTINATION ${package_folder})
install(DIRECTORY include/erpmeter TYPE INCLUDE)
install(FILES README.md CITATION.cff CONTRIBUTING.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN tools EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The erpmeter project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded only when they are needed.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libreadstat1, libpangocairo-1.0-0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-liberation)
set(CPACK_STRIP_FILES ON)
include(CPack)
