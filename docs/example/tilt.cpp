// Lifts the glass over the basin, tilts it, and takes a mesh of the stream.

#include <cstdio>
#include <decant/decant.hpp>
#include <stdexcept>

int main() {
    try {
        decant::World world("pour", {"liquid.spacing=0.006"});
        const double full = world.volume_in("glass");

        world.move_body("glass", {-0.135F, 0.09F, 0}, {0, 0, -20}, 0.8);
        world.advance(0.8);
        world.move_body("glass", {-0.11F, 0.15F, 0}, {0, 0, -105}, 1.8);
        world.advance(1.8);

        const decant::TriangleMesh mesh = world.surface();
        const double poured = world.volume_in("basin") / full;
        std::printf("%.0f%% poured; %zu triangles\n", 100 * poured, mesh.triangles.size());
        return poured > 0.5 && !mesh.triangles.empty() ? 0 : 1;
    } catch (const std::runtime_error& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
