#pragma once
// One reader for each particle format.

#include "sim/formats/particle_files.hpp"
#include "sim/io/bytes.hpp"

namespace decant {

ParticleFile read_bgeo(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_ply(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_table(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_vtk(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_vtu(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_xyz(const ByteReader& file, const ColumnChoice& choice);

}  // namespace decant
