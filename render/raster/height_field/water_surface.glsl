// The water's surface at one point.

uniform sampler2D column_slopes;  // z: foam; w: the share of the ocean's waves
uniform sampler2D column_flow;
uniform sampler2D sea_slopes;  // z: foam; w: the slope squared, so that a mipmap knows its variance
uniform sampler2D eddy_slopes;
uniform sampler2D lace;  // r: where foam shows first; gb: ripples
uniform float flow_phase;

struct Skin {
    vec2 slope;
    float variance;  // of the slopes within the pixel
    float foam;      // the share that it covers
};

vec3 lace_at(vec2 point, float footprint_m) {
    const float tile_m = 24.0 * CELL;
    return textureLod(lace, point / tile_m, log2(footprint_m * 256.0 / tile_m)).rgb;
}

Skin skin_at(vec2 point, float footprint_m) {
    vec4 column = textureLod(column_slopes, place_in(COLUMN_MAP, point), 0.0);
    Skin skin = Skin(column.xy, 0.00012, column.z);
    if (HAS_SEA != 0) {
        float level = log2(footprint_m / SEA_CELL);
        vec4 waves = textureLod(sea_slopes, place_in_sea(point), level);
        vec4 fine = textureLod(sea_slopes, place_in_sea(fine_turn * point * fine_scale), level + log2(fine_scale));
        vec2 eddies = textureLod(eddy_slopes, point / (4.0 * SEA_CELL), level + 4.0).rg;
        float lee = 0.45 + 0.35 * column.w;
        skin.slope += column.w * waves.xy + lee * (fine.xy * fine_turn + 0.2 * BREEZE * eddies);
        skin.variance += max(column.w * (waves.w - dot(waves.xy, waves.xy)) + lee * lee * (fine.w - dot(fine.xy, fine.xy)), 0.0) + 0.0004 * BREEZE;
        skin.foam += column.w * waves.z;
    }
    float pattern = 0.0;
    if (HAS_CURRENT != 0) {
        // Two copies drift with the current, and each starts again while the other shows.
        vec2 drift = textureLod(column_flow, place_in(COLUMN_MAP, point), 0.0).rg * FLOW_PERIOD;
        vec3 both = mix(lace_at(point - drift * (flow_phase - 0.5), footprint_m),
                        lace_at(point + 9.0 * CELL - drift * (fract(flow_phase + 0.5) - 0.5), footprint_m), abs(2.0 * flow_phase - 1.0));
        skin.slope += (both.gb - 0.5) * min(0.1 * length(drift) / CELL, 0.6);
        pattern = both.r;
    } else if (HAS_FOAM != 0) {
        pattern = lace_at(point + skin.slope * CELL, footprint_m).r;
    }
    skin.foam = HAS_FOAM != 0 ? min(4.0 * skin.foam, 1.0) * smoothstep(0.0, 0.6, pattern + 0.72 * skin.foam - 0.62) : 0.0;
    return skin;
}

// It faces the ray, even where the small waves would turn it away.
vec3 skin_normal(Skin skin, vec3 direction) {
    vec3 normal = normalize(vec3(-skin.slope.x, 1, -skin.slope.y)) * eye_side;
    return normalize(normal - direction * max(dot(normal, direction) + 0.03 + 0.6 * sqrt(skin.variance), 0.0));
}

vec3 foam_light(vec3 normal) { return 0.85 * (ambient(vec3(0, 1, 0)) + key_light * (0.2 + 0.8 * max(dot(normal, toward_light), 0.0))); }
