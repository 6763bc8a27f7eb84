// A mosaic of square tiles, as in a swimming pool. Its straight joints show how the water bends light.

const float tile_pitch_m = 0.025F;
const float joint_fraction = 0.07F;  // of the pitch
const vec3 grout_albedo = vec3(0.66F, 0.66F, 0.63F);

// The integral from 0 of the function that is 1 on a joint. Coordinates are in tiles, whose middles are whole numbers.
SHARED vec3 joint_integral(vec3 coords) {
    vec3 shifted = coords + 0.5F * (1.0F + joint_fraction);
    return floor(shifted) * joint_fraction + min(fract(shifted), vec3(joint_fraction));
}

// `local` and `normal` are in the body's axes, from the middle of its box. A pixel covers `footprint_m` of the surface.
SHARED vec3 tiles_albedo(vec3 colour, vec3 local, vec3 normal, float footprint_m) {
    const float min_footprint = 0.01F;  // of a tile; less would be lost in rounding
    const float variation = 0.5F;
    vec3 coords = local / tile_pitch_m;
    float footprint = max(footprint_m / tile_pitch_m, min_footprint);
    // The face is tiled along the two axes that are furthest from its normal.
    vec3 size = abs(normal);
    vec3 along = size.x > max(size.y, size.z) ? vec3(0, 1, 1) : (size.y > size.z ? vec3(1, 0, 1) : vec3(1, 1, 0));
    vec3 joints = (joint_integral(coords + 0.5F * footprint) - joint_integral(coords - 0.5F * footprint)) / footprint;
    vec3 between = 1.0F - clamp(joints, 0.0F, 1.0F) * along;

    // No two tiles leave the kiln alike. The square of a sum of irrational steps has no visible period.
    float phase = dot(fract(floor(coords + 0.5F) * along * vec3(0.8191725F, 0.6710436F, 0.5497005F)), vec3(3, 5, 7));
    float shade = 1.0F + variation * (fract(phase * phase) - 0.5F) * max(1.0F - footprint, 0.0F);
    return mix(grout_albedo, min(colour * shade, vec3(1)), between.x * between.y * between.z);
}
