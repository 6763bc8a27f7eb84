// The distance of a ray that hits nothing. It is finite, so that sums and comparisons give no NaN.
const float no_hit = 1e30F;

// Dimensionless. A direction's component is at least this large before it is inverted, or a ray that is parallel to a
// slab would give 0 times infinity.
const float parallel_epsilon = 1e-12F;

// Added to a denominator that can be exactly zero. It is too small to change any other quotient.
const float division_epsilon = 1e-20F;

// Added to a vector that can be exactly zero, before it is normalised. Its square must not underflow.
const float normalise_epsilon = 1e-15F;

// In barycentric coordinates. Triangles overlap by this, or rays would slip through their shared edges.
const float triangle_edge_epsilon = 1e-4F;

// As a fraction of its length. The cones of a lathe overlap by this, for the same reason.
const float cone_edge_epsilon = 1e-3F;

// 1/m. It gives a liquid that neither absorbs nor scatters a finite albedo and visibility range.
const float min_extinction_per_m = 1e-6F;

// An interpolated normal can face away from a grazing ray, so it is bent until their cosine is at least this. The less
// exact a renderer's normals are, the more it needs, or refracted rays leave on the wrong side of the surface.
const float min_cosine_triangles = 0.02F;
const float min_cosine_height_field = 0.03F;
const float min_cosine_depth_layers = 0.05F;
