#include "sim/files/io/text.hpp"
#include "sim/files/particles/ply_header.hpp"
#include "sim/files/particles/readers.hpp"
#include "sim/files/tables/column_names.hpp"

namespace decant {

ParticleFile read_ply(const ByteReader& file, const ColumnChoice& choice) {
    ByteReader bytes = file;
    for (const PlyElement& element : read_ply_header(bytes)) {
        if (element.name != "vertex") {
            element.skip_items(bytes);
            continue;
        }
        Names names = element.scalar_names();
        const std::optional<Triple> position = find_triple(names, Quantity::position);
        if (!position && choice.position.empty())
            file.fail("its vertices lack the properties x, y and z; --columns can name three of " + names_text(names));
        // In PLY, u and v are texture coordinates.
        if (choice.position.empty() && choice.velocity.empty())
            std::ranges::replace_if(
                names, [](const std::string& name) { return lower_case(name) == "u"; }, "");
        const Columns columns = select_columns(names, position.value_or(Triple()), choice, file.source_name());
        ParticleFile particles{{PointCloud()}, {columns.note}};
        std::vector<double> values;
        const auto vector_in = [&](const Triple& at) { return dvec3(values[at[0]], values[at[1]], values[at[2]]); };
        for (size_t k = 0; k < element.count; ++k) {
            element.read_scalars(bytes, values);
            particles.frames[0].positions.push_back(vector_in(columns.position));
            if (columns.velocity) particles.frames[0].velocities.push_back(vector_in(*columns.velocity));
        }
        return particles;
    }
    file.fail("it has no element called vertex");
}

}  // namespace decant
