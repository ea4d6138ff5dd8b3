// From display light to the values that the display is sent.
//
// TRANSFER      the file that defines `vec3 transferred(vec3 light)`
// OUTPUT_LUT    whether a LUT follows it
// OUTPUT_CHAIN  the text that defines `vec4 output_lut(vec4 codes)`

#include TRANSFER
#include OUTPUT_CHAIN

vec3 encoded(vec3 light) {
#if OUTPUT_LUT
    return output_lut(vec4(transferred(light), 1.0)).rgb;
#else
    return transferred(light);
#endif
}
