#pragma once
// Which named columns or arrays hold the position and the velocity.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/formats/particle_files.hpp"

namespace decant {

enum class Quantity { position, velocity };

using Names = std::vector<std::string>;

/// The columns of a vector's x, y and z, counted from 0.
using Triple = std::array<size_t, 3>;

/// The three columns whose names fit the quantity best. All three are of one form, so a lone V or p0 is never taken.
std::optional<Triple> find_triple(const Names& names, Quantity quantity);

/// Whether two names are surely components of the quantity. With no triple, the third is then missing.
bool has_two_components(const Names& names, Quantity quantity);

/// How well a name fits a whole vector of the quantity: 0 is best.
std::optional<int> vector_rank(std::string_view name, Quantity quantity);

/// The columns that a user chose by name, or by number from 1. Throws InputError, which starts with `context`.
Triple chosen_triple(const Names& chosen, const Names& names, const std::string& context);

struct Columns {
    Triple position;
    std::optional<Triple> velocity;
    std::string note;  ///< says which they are
};

/// The user's choice, or else `usual_position` and the velocity that the names give.
Columns select_columns(const Names& names, const Triple& usual_position, const ColumnChoice& choice,
                       const std::string& source_name);

/// The names for a message, or the numbers of columns that have none.
std::string triple_text(const Triple& columns, const Names& names);

/// A short list for a message.
std::string names_text(const Names& names);

}  // namespace decant
