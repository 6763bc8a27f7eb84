// How the environment is looked up. scene/lighting.cpp generates the octahedral maps that every renderer samples.

SHARED vec2 fold_octahedron(vec2 p) { return (1.0F - abs(vec2(p.y, p.x))) * (step(0.0F, p) * 2.0F - 1.0F); }

// Maps a direction to the unit square, with straight up in the middle.
SHARED vec2 octahedral_encode(vec3 direction) {
    vec2 p =
        vec2(direction.x, direction.z) / (abs(direction.x) + abs(direction.y) + abs(direction.z) + division_epsilon);
    return (direction.y >= 0.0F ? p : fold_octahedron(p)) * 0.5F + 0.5F;
}

SHARED vec3 octahedral_decode(vec2 uv) {
    vec2 p = uv * 2.0F - 1.0F;
    float y = 1.0F - abs(p.x) - abs(p.y);
    p = y >= 0.0F ? p : fold_octahedron(p);
    return normalize(vec3(p.x, y, p.y));
}

// How far a plane has given way to the backdrop. In the studio it ends as a table does, at the sides of its box.
// Elsewhere it fades into haze, so that it has no horizon.
SHARED float plane_fade(vec3 point, vec3 scene_centre, float scene_radius_m, bool is_table, vec3 table_min,
                        vec3 table_max) {
    vec3 beyond = max(table_min - point, point - table_max) / scene_radius_m;
    return is_table ? clamp(100.0F * max(beyond.x, max(beyond.y, beyond.z)), 0.0F, 1.0F)
                    : smoothstep(1.5F, 8.0F, length(point - scene_centre) / scene_radius_m);
}
