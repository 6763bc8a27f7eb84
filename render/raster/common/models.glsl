// Where rays meet a model's triangles, through a tree of boxes that is laid out depth first and needs no stack.

// Two for each node: the least corner with the next node that is not below it, or for a leaf minus its count of
// triangles; and the greatest corner with a leaf's first triangle.
uniform samplerBuffer model_nodes;
// Six for each triangle: its corners, then their normals.
uniform samplerBuffer model_corners;

void meet_model(inout Hit hit, Ray ray, int index, Body body, bool is_seen) {
    vec3 inverse = 1.0 / mix(ray.direction, vec3(1e-12), lessThan(abs(ray.direction), vec3(1e-12)));
    int end = int(body.hollow.y);
    int node = is_seen ? int(body.hollow.x) : end;
    vec4 nearest = vec4(0, 0, hit.distance, -1);  // two barycentric coordinates, the distance and the triangle
    while (node < end) {
        // Pixels walk on together until each has a leaf, so that they test their triangles together too.
        ivec2 triangles = ivec2(0);
        while (node < end && triangles.y == 0) {
            vec4 low = texelFetch(model_nodes, 2 * node), high = texelFetch(model_nodes, 2 * node + 1);
            vec3 a = (low.xyz - ray.origin) * inverse, b = (high.xyz - ray.origin) * inverse;
            vec3 enters = min(a, b), leaves = max(a, b);
            bool is_met = max(max(enters.x, enters.y), max(enters.z, 0.0)) <= min(min(leaves.x, leaves.y), min(leaves.z, nearest.z));
            node = is_met || low.w < 0.0 ? node + 1 : int(low.w);
            triangles = is_met && low.w < 0.0 ? ivec2(high.w, high.w - low.w) : triangles;
        }
        // Möller and Trumbore's test.
        for (int k = triangles.x; k < triangles.y; ++k) {
            vec3 first = texelFetch(model_corners, 6 * k).xyz;
            vec3 u = texelFetch(model_corners, 6 * k + 1).xyz - first, v = texelFetch(model_corners, 6 * k + 2).xyz - first;
            vec3 p = cross(ray.direction, v), q = cross(ray.origin - first, u);
            vec3 found = vec3(dot(ray.origin - first, p), dot(ray.direction, q), dot(v, q)) / dot(u, p);
            if (min(found.x, found.y) > -1e-4 && found.x + found.y < 1.0001 && found.z > 0.0 && found.z < nearest.z) nearest = vec4(found, k);
        }
    }
    if (nearest.w < 0.0) return;
    int normals = 6 * int(nearest.w) + 3;
    vec3 normal = texelFetch(model_corners, normals).xyz * (1.0 - nearest.x - nearest.y) +
                  texelFetch(model_corners, normals + 1).xyz * nearest.x + texelFetch(model_corners, normals + 2).xyz * nearest.y;
    hit = Hit(nearest.z, index, place_of_direction(normal) - 1.0);
}
