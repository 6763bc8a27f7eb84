#pragma once
// Which columns hold a vector. They are those whose names differ only in the symbol of an axis, as pos_x, pos_y and
// pos_z do. The rest of the name says which quantity the vector is.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace decant {

/// The columns or arrays that the user named. Where a list is empty, the file's own names decide.
struct ColumnChoice {
    std::vector<std::string> position;  ///< three columns
    std::vector<std::string> velocity;  ///< three columns, one array of vectors, or "none"

    [[nodiscard]] bool drops_velocity() const { return velocity.size() == 1 && velocity[0] == "none"; }
};

enum class Quantity {
    position,
    scaled_position,  ///< in fractions of a box, as LAMMPS has it
    velocity,
    body_position,  ///< in a logger's table, where it may be named after anything
    body_rotation
};

using Names = std::vector<std::string>;

/// The columns of a vector's x, y and z, counted from 0.
using Triple = std::array<size_t, 3>;

/// "3: field.posX [mm]" has the words field, pos and x, and the unit mm.
struct ColumnName {
    Names words;
    std::string unit;  ///< its words with spaces between them, so "m s" for m/s

    explicit ColumnName(std::string_view name);

    [[nodiscard]] bool has_any(std::string_view list) const;
};

/// In metres or seconds, or nothing if the unit is not one of length or of time.
std::optional<double> length_unit_m(std::string_view unit);
std::optional<double> time_unit_s(std::string_view unit);

struct NamedVector {
    Triple columns;
    std::optional<size_t> w;  ///< the fourth column of a quaternion
};

/// All vectors that have the best name of any for the quantity. Those with their columns in order come first.
std::vector<NamedVector> find_vectors(const Names& names, Quantity quantity);

/// The first of those.
std::optional<Triple> find_triple(const Names& names, Quantity quantity);

/// The columns of the quantity that are named by x, y, z or w, of the vector that has the most of them.
std::vector<size_t> named_components(const Names& names, Quantity quantity);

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
