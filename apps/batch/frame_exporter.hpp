#pragma once
#include "apps/batch/run_plan.hpp"
#include "apps/batch/stats_file.hpp"
#include "sim/io/files.hpp"
#include "sim/io/vtk_writer.hpp"
namespace decant {
struct FrameExporter { const RunPlan& plan; FrameExporter(const RunPlan& p, Backend):plan(p){}
void write(long f, const Simulation& s, const Particles& p, FrameSeconds&){ if(plan.settings.exports_kind("particles")) write_file(plan.frame_path("particles",f,"vtk"), particles_as_vtk(p,s.scene().liquid.density)); }
void finish(){} };
}
