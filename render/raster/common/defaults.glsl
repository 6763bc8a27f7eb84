// GpuScene defines these for each scene. The values here only let glslangValidator see all of the code.
#ifndef PLANES_END
#define BOXES_END 1
#define CYLINDERS_END 2
#define CAPSULES_END 3
#define LATHES_END 4
#define MODELS_END 5
#define PLANES_END 6
#define EACH_BOX(DO) DO(0, load_body(0))
#define EACH_CYLINDER(DO) DO(1, load_body(1))
#define EACH_CAPSULE(DO) DO(2, load_body(2))
#define EACH_LATHE(DO) DO(3, load_body(3))
#define EACH_MODEL(DO) DO(4, load_body(4))
#define EACH_PLANE(DO) DO(5, load_body(5))
#define UNIFORM_POSES 1
#define FIRST_BVH_TRIANGLE 2
#define FIRST_CONE 48
#define EACH_NON_OBSTACLE EACH_BOX(TEST_BOX)
#define TINTS_VIRTUAL_VIEWS 1
#define MATERIALS 1023
#define LAND_MAP vec4(1)
#define LAND_TEXELS_PER_M 1.0
#define TRACES_HEIGHTS 0
#define IN_STUDIO 1
#define HAS_TABLE 1
#define HAS_HULLS 1
#define SHOWS_WETNESS 1
#define HAS_ROUGHNESS 1
#define HAS_COATS 1
#define HAS_LABELS 1
#define HAS_UNEVEN_LOOKS 1
#define FIRST_COAT 8
#define MIN_MATTE_ROUGHNESS 0.6
#define HAS_LIQUID_METAL 1
#define FAMILY_REFLECTANCES float[](0.0, 0.5)
#define EACH_LAMP(DO) DO(Lamp(vec3(0), vec3(1, 0, 0), vec3(0, 1, 0), vec3(1), 0.0))
#define IS_TRANSPARENT 1
#define SCATTERS 1
#define MIXES 1
#define FAMILIES 2
#define MIXTURE_STEPS 8
#define DISPERSES 1
#define OFFSETS_ON_SCREEN 1
#define MAX_INTERFACES 8
#define TRACES_REFLECTION 1
#endif
