#version 330 core
// A repeating tile of walnut planks. It holds the square root of the albedo, which suits 8 bits.

uniform vec2 size;
out vec4 colour;

float hash(vec2 cell) {
    uvec2 bits = uvec2(cell) * uvec2(1597334677u, 3812015801u);
    uint mixed = (bits.x ^ bits.y) * 2654435769u;
    return float(((mixed ^ mixed >> 15) * 2246822519u) >> 8) / 16777216.0;
}

// Value noise with `cells` across the tile.
float noise(vec2 place, vec2 cells) {
    vec2 low = floor(place * cells);
    vec2 share = smoothstep(0.0, 1.0, place * cells - low);
    vec2 high = mod(low + 1.0, cells);
    low = mod(low, cells);
    return mix(mix(hash(low), hash(vec2(high.x, low.y)), share.x), mix(hash(vec2(low.x, high.y)), hash(high), share.x), share.y);
}

void main() {
    const float planks = 5.0;
    vec2 place = gl_FragCoord.xy / size;
    float tone = hash(vec2(floor(place.y * planks), 7));
    float seam = smoothstep(0.002, 0.011, 0.5 - abs(fract(place.y * planks) - 0.5));
    place += tone * 3.0;
    float years = place.y * 46.0 + 5.0 * noise(place, vec2(2, 9)) + 0.7 * noise(place, vec2(7, 30));
    float late_wood = smoothstep(0.35, 0.9, fract(years)) * smoothstep(1.0, 0.88, fract(years));
    float pores = smoothstep(0.55, 0.95, noise(place, vec2(60, 700)));
    float darkness = 0.3 * late_wood + 0.25 * pores * (0.4 + late_wood) + 0.3 * noise(place, vec2(3, 70)) + 0.25 * tone;
    vec3 albedo = mix(vec3(0.33, 0.195, 0.105), vec3(0.08, 0.036, 0.017), darkness) * (0.3 + 0.7 * seam);
    colour = vec4(sqrt(albedo), 1);
}
