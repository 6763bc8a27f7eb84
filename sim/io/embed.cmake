# decant_embed(TARGET FUNCTION file...)
# Builds text files into TARGET. decant::FUNCTION() returns them as a map from file name to content.
function(decant_embed target function)
  set(entries "")
  foreach(path IN LISTS ARGN)
    cmake_path(GET path FILENAME name)
    file(READ ${path} text)
    string(APPEND entries "        {\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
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
