#include "sim/files/io/text_encoding.hpp"

#include <rapidjson/encodedstream.h>
#include <rapidjson/stringbuffer.h>

#include "sim/core/error.hpp"

namespace decant {

// RapidJSON's stream knows an encoding by its mark, or with none by RFC 4627. iconv would have to be told.
bool try_convert_to_utf8(std::string& bytes) {
    using namespace rapidjson;
    MemoryStream raw(bytes.data(), bytes.size());
    AutoUTFInputStream<unsigned, MemoryStream> letters(raw);
    if (letters.GetType() != kUTF8) {
        StringBuffer text;
        while (letters.Peek() != 0 && Transcoder<AutoUTF<unsigned>, UTF8<>>::Transcode(letters, text)) {
        }
        if (raw.Tell() < bytes.size()) return false;
        bytes.assign(text.GetString(), text.GetSize());
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    return true;
}

std::string to_utf8(std::string bytes, const std::string& source_name) {
    if (!try_convert_to_utf8(bytes))
        throw InputError(source_name + ": not text, or damaged UTF-16 or UTF-32; save it as UTF-8");
    return bytes;
}

}  // namespace decant
