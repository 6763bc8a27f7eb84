#include "sim/state/displacement.hpp"

#include <queue>
#include <unordered_map>

#include "sim/core/error.hpp"
#include "sim/core/random.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/solids/distance.hpp"

namespace decant {
namespace {

struct HashNode {
    size_t operator()(ivec3 node) const { return hash_combine(hash_combine(node.x, node.y), node.z); }
};

/// Floods a lattice of one spacing from each displaced particle, lowest node first, as water would fill it (Barnes,
/// Lehman and Mulla 2014). Floods that meet go on as one.
class RoomFinder {
public:
    RoomFinder(const SolidSet& walls, std::span<const Body> new_bodies, vec3 up, float spacing)
        : walls_(walls.on_host()), new_bodies_(new_bodies), new_solids_(new_bodies), up_(up), spacing_(spacing) {}

    void occupy(vec3 point) { occupants_.emplace(ivec3(floor(point / spacing_)), point); }

    std::optional<vec3> take_place_for(vec3 point) {
        const size_t own = floods_.size();
        floods_.emplace_back().joined_to = own;
        size_t flood = own;
        const ivec3 low = floor(point / spacing_);
        for (int corner = 0; corner < 8; ++corner) flood = spread(flood, point, low + cube_corner(corner));
        while (!floods_[flood].front.empty()) {
            const ivec3 node = floods_[flood].front.top().node;
            floods_[flood].front.pop();
            for (int side = 0; side < 6; ++side) {
                ivec3 next = node;
                next[side / 2] += side % 2 * 2 - 1;
                flood = spread(flood, position_of(node), next);
            }
            if (is_free(node)) return position_of(node);
        }
        return std::nullopt;
    }

private:
    struct Candidate {
        float height;
        size_t number;  ///< in the order of discovery, so that of equal heights the nearest comes first
        ivec3 node;

        bool operator<(const Candidate& other) const {
            return std::tie(height, number) > std::tie(other.height, other.number);
        }
    };

    struct Flood {
        std::priority_queue<Candidate> front;
        size_t joined_to = 0;
    };

    [[nodiscard]] vec3 position_of(ivec3 node) const { return vec3(node) * spacing_; }

    /// Liquid that was carried into a wall may leave it on any side.
    [[nodiscard]] bool can_flow(vec3 from, vec3 to) const {
        const float margin = 0.02F * spacing_;
        const auto is_in_wall = [&](vec3 point) {
            return nearest_surface(walls_, point, spacing_).distance < 2 * margin;
        };
        return !is_in_wall(to) && (from == to || is_in_wall(from) || intersect_segment(walls_, from, to, margin) > 1);
    }

    /// Returns the flood that goes on.
    size_t spread(size_t flood, vec3 from, ivec3 node) {
        const auto reached = flood_at_.find(node);
        size_t other = reached == flood_at_.end() ? flood : reached->second;
        while (floods_[other].joined_to != other) other = floods_[other].joined_to;
        if ((reached != flood_at_.end() && other == flood) || !can_flow(from, position_of(node))) return flood;
        if (other == flood) {
            flood_at_.emplace(node, flood);
            floods_[flood].front.push({dot(position_of(node), up_), flood_at_.size(), node});
            return flood;
        }
        if (other > flood) std::swap(flood, other);  // the older is the larger
        for (auto& front = floods_[flood].front; !front.empty(); front.pop()) floods_[other].front.push(front.top());
        return floods_[flood].joined_to = other;
    }

    [[nodiscard]] bool is_free(ivec3 node) const {
        const vec3 point = position_of(node);
        // Spacings. Nearer to a particle or a wall, it would be thrown off.
        constexpr float particle_gap = 0.9F;
        constexpr float wall_gap = 0.4F;
        for (int corner = 0; corner < 8; ++corner) {
            for (auto [near, end] = occupants_.equal_range(node - cube_corner(corner)); near != end; ++near) {
                if (distance(near->second, point) < particle_gap * spacing_) return false;
            }
        }
        const auto holds_point = [&](const Body& body) {
            return cavity_contains(body.shape, keyframed_pose(body, 0).to_local(point));
        };
        return std::ranges::none_of(new_bodies_, holds_point) &&
               min(nearest_surface(walls_, point, spacing_).distance,
                   nearest_surface(new_solids_.on_host(), point, spacing_).distance) >= wall_gap * spacing_;
    }

    Solids walls_;
    std::span<const Body> new_bodies_;
    SolidSet new_solids_;
    vec3 up_;
    float spacing_;
    std::unordered_multimap<ivec3, vec3, HashNode> occupants_;
    std::unordered_map<ivec3, size_t, HashNode> flood_at_;
    std::vector<Flood> floods_;
};

}  // namespace

void make_way(Particles& particles, std::span<const size_t> displaced, const SolidSet& walls,
              std::span<const Body> new_bodies, vec3 up, float spacing) {
    if (displaced.empty()) return;
    RoomFinder room(walls, new_bodies, up, spacing);
    std::vector<bool> stays(particles.size(), true);
    for (const size_t k : displaced) stays[k] = false;
    for (size_t k = 0; k < particles.size(); ++k) {
        if (stays[k]) room.occupy(particles.positions[k].position);
    }
    for (const size_t k : displaced) {
        const std::optional<vec3> place = room.take_place_for(particles.positions[k].position);
        if (!place) throw InputError("the liquid cannot make way for this body, since its vessel is sealed and full");
        particles.positions[k] = {.position = *place, .pressure = 0};
        particles.projections[k] = {.pressure_gradient = vec3(0), .exposure = 1};
        particles.pressures_pa[k] = 0;
    }
}

}  // namespace decant
