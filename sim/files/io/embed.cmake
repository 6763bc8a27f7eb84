# decant_embed(TARGET FUNCTION BASE_FOLDER file...)
# Builds files, named relative to BASE_FOLDER, into TARGET. decant::FUNCTION() maps those names to their content.
function(decant_embed target function base_folder)
  set(entries "")
  foreach(name IN LISTS ARGN)
    set(path ${base_folder}/${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    if(name MATCHES "\\.png$")
      file(READ ${path} digits HEX)
      file(SIZE ${path} bytes)
      string(REGEX REPLACE ".." "\\\\x\\0" escaped ${digits})
      string(APPEND entries "        {\"${name}\", {\"${escaped}\", ${bytes}}},\n")
    else()
      file(READ ${path} text)
      string(APPEND entries "        {\"${name}\", R\"embedded(${text})embedded\"},\n")
    endif()
  endforeach()
  set(unit ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
  file(CONFIGURE OUTPUT ${unit} @ONLY CONTENT [[
#include <map>
#include <string_view>
namespace decant {
const std::map<std::string_view, std::string_view>& @function@() {
    static const std::map<std::string_view, std::string_view> files = {
@entries@    };
    return files;
}
}
]])
  target_sources(${target} PRIVATE ${unit})
endfunction()
