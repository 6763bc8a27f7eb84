// The liquid's optical properties.

uniform float liquid_ior;
uniform vec3 absorption_per_m;
uniform float scattering_per_m;
uniform vec3 scattering_albedo;
