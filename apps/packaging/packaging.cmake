# What cmake --install and CPack add to the library.

set(made ${PROJECT_BINARY_DIR}/package)
add_custom_command(OUTPUT ${made}/decant.1.gz ${made}/decant
  COMMAND ${CMAKE_COMMAND} -E make_directory ${made}
  COMMAND decant describe man | gzip -9n > ${made}/decant.1.gz
  COMMAND decant describe bash > ${made}/decant
  DEPENDS decant)
add_custom_command(OUTPUT ${made}/decant.schema.json
  COMMAND ${CMAKE_COMMAND} -E make_directory ${made}
  COMMAND decant schema > ${made}/decant.schema.json
  DEPENDS decant)
add_custom_target(decant_descriptions ALL DEPENDS ${made}/decant.1.gz ${made}/decant.schema.json)

set(CMAKE_INSTALL_DOCDIR ${CMAKE_INSTALL_DATADIR}/doc/decant)
install(TARGETS decant)
install(FILES ${made}/decant.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${made}/decant DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${made}/decant.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/decant)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/decant.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/decant.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(DIRECTORY configs docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME decant)
  set(CPACK_PACKAGE_CONTACT "The Decant project")
  set(CPACK_PACKAGE_DESCRIPTION "Pour a glass in a window, or simulate liquids in batch for meshes, pictures and video.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  # What is run or loaded later, which dpkg-shlibdeps cannot see. CUDA's runtime is linked in and needs no driver.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "ffmpeg, fonts-inter, libegl1, libegl-mesa0, libgl1, libgl1-mesa-dri, libglx-mesa0")
  include(CPack)
endif()
