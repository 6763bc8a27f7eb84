#include "sim/files/particles/point_arrays.hpp"

#include <fmt/format.h>

#include "sim/files/io/text.hpp"
#include "sim/files/tables/column_names.hpp"

namespace decant {
namespace {

struct ArrayList {
    std::vector<const PointArray*> arrays;
    Names names;
};

ArrayList with_components(const std::vector<PointArray>& arrays, size_t components) {
    ArrayList list;
    for (const PointArray& array : arrays) {
        if (array.components != components) continue;
        list.arrays.push_back(&array);
        list.names.push_back(array.name);
    }
    return list;
}

FoundVelocity from_vectors(const PointArray& array) {
    const std::vector<double> numbers = array.read();
    FoundVelocity velocity{std::vector<dvec3>(numbers.size() / 3), "velocity from " + excerpt(array.name)};
    for (size_t k = 0; k < velocity.values.size(); ++k)
        velocity.values[k] = {numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]};
    return velocity;
}

FoundVelocity from_scalars(const ArrayList& scalars, const Triple& chosen, const ByteReader& file) {
    FoundVelocity velocity{{}, "velocity from " + triple_text(chosen, scalars.names)};
    for (int axis = 0; axis < 3; ++axis) {
        const std::vector<double> numbers = scalars.arrays[chosen[axis]]->read();
        if (axis == 0) velocity.values.resize(numbers.size());
        if (numbers.size() != velocity.values.size()) file.fail("the arrays of its velocity differ in length");
        for (size_t k = 0; k < numbers.size(); ++k) velocity.values[k][axis] = numbers[k];
    }
    return velocity;
}

}  // namespace

FoundVelocity find_velocity(const std::vector<PointArray>& arrays, const ColumnChoice& choice, const ByteReader& file) {
    if (choice.drops_velocity()) return {{}, "no velocity"};
    const ArrayList vectors = with_components(arrays, 3);
    const ArrayList scalars = with_components(arrays, 1);
    if (choice.velocity.size() > 1) {
        const std::string context = file.source_name() + ": --velocity";
        return from_scalars(scalars, chosen_triple(choice.velocity, scalars.names, context), file);
    }
    if (choice.velocity.size() == 1) {
        const auto found = std::ranges::find(vectors.names, choice.velocity[0]);
        if (found != vectors.names.end()) return from_vectors(*vectors.arrays[found - vectors.names.begin()]);
        file.fail(fmt::format("--velocity {} is not in the file; its arrays of three components are: {}",
                              excerpt(choice.velocity[0]), vectors.names.empty() ? "none" : names_text(vectors.names)));
    }
    static constexpr int no_fit = 100;
    const auto rank = [](const PointArray* array) {
        return vector_rank(array->name, Quantity::velocity).value_or(no_fit);
    };
    const auto best = std::ranges::min_element(vectors.arrays, {}, rank);
    const int best_rank = best == vectors.arrays.end() ? no_fit : rank(*best);
    const std::optional<Triple> triple = find_triple(scalars.names, Quantity::velocity);
    // U is also what solid mechanics calls a displacement, so named components come before it.
    if (triple && best_rank >= vector_rank("U", Quantity::velocity)) return from_scalars(scalars, *triple, file);
    if (best_rank < no_fit) return from_vectors(**best);
    if (!vectors.names.empty()) return {{}, "no velocity; --velocity can name one of " + names_text(vectors.names)};
    if (scalars.names.size() >= 3)
        return {{}, "no velocity; --velocity can name three of " + names_text(scalars.names)};
    const bool lacks_one = named_components(scalars.names, Quantity::velocity).size() > 1;
    return {{}, lacks_one ? "no velocity, since one component is missing" : "no velocity"};
}

void refuse_position_choice(const ColumnChoice& choice, const ByteReader& file) {
    if (!choice.position.empty())
        file.fail("--columns is for tables and PLY files; here, only --velocity can be chosen");
}

}  // namespace decant
