// Stage defines these for each scene. The values here only let glslangValidator see all of the code.
#ifndef PLANES_END
#define BOXES_END 1
#define ROUNDS_END 2
#define BALLS_END 3
#define LATHES_END 4
#define MODELS_END 5
#define PLANES_END 6
#define BAND_COUNT 1
#define MAX_VIEWS 2
#define MATERIALS 63
#define SCATTERS 1
#define DISPERSES 1
#define OFFSETS_ON_SCREEN 1
#define MAX_INTERFACES 8
#define TRACES_REFLECTION 1
#endif
