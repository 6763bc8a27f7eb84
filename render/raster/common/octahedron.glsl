// Directions as places on an unfolded octahedron, as in texture.hpp.

vec2 fold_octahedron(vec2 p) { return (1.0 - abs(p.yx)) * (step(0.0, p) * 2.0 - 1.0); }

vec2 place_of_direction(vec3 direction) {
    vec2 flat_place = direction.xz / (abs(direction.x) + abs(direction.y) + abs(direction.z) + 1e-20);
    return (direction.y >= 0.0 ? flat_place : fold_octahedron(flat_place)) * 0.5 + 0.5;
}

vec3 direction_of_place(vec2 place) {
    vec2 flat_place = place * 2.0 - 1.0;
    float y = 1.0 - abs(flat_place.x) - abs(flat_place.y);
    flat_place = y >= 0.0 ? flat_place : fold_octahedron(flat_place);
    return normalize(vec3(flat_place.x, y, flat_place.y));
}
