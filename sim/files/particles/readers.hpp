#pragma once
// One reader for each particle format.

#include "sim/files/io/bytes.hpp"
#include "sim/files/particles/particle_files.hpp"

namespace decant {

ParticleFile read_bgeo(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_ply(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_rows(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_vtk(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_vtu(const ByteReader& file, const ColumnChoice& choice);
ParticleFile read_xyz(const ByteReader& file, const ColumnChoice& choice);

}  // namespace decant
