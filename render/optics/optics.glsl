// The optics that the shaders and the C++ code share. The files below are both GLSL 3.30 and C++ with GLM, so they
// write every float as 1.0F, use no swizzles and no out parameters, and open each function with SHARED.
#ifndef DECANT_OPTICS
#define DECANT_OPTICS

#ifdef __cplusplus
#define SHARED DECANT_INLINE
#else
#define SHARED
#endif

// clang-format off
#include "render/optics/tolerances.glsl"
#include "render/optics/fresnel.glsl"
#include "render/optics/absorption.glsl"
#include "render/optics/materials.glsl"
#include "render/optics/coats.glsl"
#include "render/optics/wood.glsl"
#include "render/optics/tiles.glsl"
#include "render/optics/rock.glsl"
#include "render/optics/ice.glsl"
#include "render/optics/sky.glsl"
#include "render/optics/shapes.glsl"
#include "render/optics/lamps.glsl"
#include "render/optics/tone_map.glsl"
// clang-format on

#undef SHARED
#endif
