// A key is a float whose bits hold a face's depth above one coordinate of its normal. Blending with GL_MIN then sorts
// faces by depth and keeps their normals, so one draw finds four layers: x the nearest front, y the nearest back, z the
// furthest front and w the furthest back. Two textures hold the normal's two octahedral coordinates.

const uint key_base = 0x20000000u;  // keeps every key a normal number, below no_layer
const float no_layer = 2.0;
const float depth_steps = 131071.0;
const float normal_steps = 4095.0;

vec2 keys_of(float depth_fraction, vec3 normal) {
    uint high = key_base + (uint(clamp(depth_fraction, 0.0, 1.0) * depth_steps) << 12);
    return uintBitsToFloat(high + uvec2(octahedral_encode(normal) * normal_steps + 0.5));
}

vec4 depth_fractions(vec4 keys) { return vec4(ivec4((floatBitsToUint(keys) - key_base) >> 12)) / depth_steps; }

vec3 normal_of(vec2 keys) { return octahedral_decode(vec2(ivec2(floatBitsToUint(keys) & 0xfffu)) / normal_steps); }
