// How the wood texture lies on a body. scene/wood_texture.cpp generates the texels that every renderer samples.

const vec2 wood_tile_m = vec2(0.9F, 0.6F);
const vec3 mean_wood_albedo = vec3(0.22F, 0.16F, 0.115F);

// `local` is in the body's own frame. The offset keeps the seam between two planks off the body's origin.
SHARED vec2 wood_uv(vec3 local) { return vec2(local.x, local.z + local.y) / wood_tile_m + 0.13F; }
