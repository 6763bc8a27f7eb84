// Reflection and refraction at a smooth interface. `eta` is the refractive index on the ray's side over the index on
// the far side, and normals face the ray.

// The reflectance for unpolarised light. It is 1 beyond the critical angle.
SHARED float fresnel_dielectric(float cosine, float eta) {
    float cosine_t = sqrt(max(1.0F - eta * eta * (1.0F - cosine * cosine), 0.0F));
    vec2 amplitudes =
        vec2(eta * cosine - cosine_t, cosine - eta * cosine_t) / vec2(eta * cosine + cosine_t, cosine + eta * cosine_t);
    return 0.5F * dot(amplitudes, amplitudes);
}

// Schlick's approximation, from the reflectance at normal incidence.
SHARED vec3 fresnel_schlick(float cosine, vec3 normal_reflectance) {
    float x = 1.0F - cosine;
    return mix(normal_reflectance, vec3(1.0F), x * x * (x * x) * x);
}

struct DielectricScattering {
    float reflectance;
    vec3 reflected;
    vec3 refracted;  // zero under total internal reflection
};

// Snell's law and Fresnel's equations together.
SHARED DielectricScattering scatter_dielectric(vec3 direction, vec3 normal, float eta) {
    vec3 refracted = refract(direction, normal, eta);
    float reflectance = dot(refracted, refracted) > 0.0F ? fresnel_dielectric(-dot(normal, direction), eta) : 1.0F;
    return DielectricScattering(reflectance, reflect(direction, normal), refracted);
}

// Bends a shading normal toward the ray until their cosine is about `min_cosine`, if it was less.
SHARED vec3 face_ray(vec3 normal, vec3 direction, float min_cosine) {
    return normalize(normal - direction * max(dot(normal, direction) + min_cosine, 0.0F));
}

// The refractive index for the red (0), green (1) or blue (2) channel. A dispersion of 1 is that of water and crown
// glass, whose Abbe numbers are near 56.
SHARED float dispersed_ior(float ior, float dispersion, int channel) {
    const float abbe_number = 56.0F;
    return ior + (ior - 1.0F) * dispersion * float(channel - 1) / (2.0F * abbe_number);
}
