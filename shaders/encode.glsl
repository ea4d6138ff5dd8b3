// From display light to the values that the display is sent.
//
// TRANSFER    the file that defines `vec3 transferred(vec3 light)`
// OUTPUT_LUT  whether a 3D LUT follows it

#include "cube.glsl"
#include TRANSFER

uniform sampler2D output_lut;
uniform int output_lut_size;

vec3 encoded(vec3 light) {
#if OUTPUT_LUT
    return cube_colour(output_lut, output_lut_size, transferred(light));
#else
    return transferred(light);
#endif
}
