// A row of chroma samples for each row of pixels. pixels/planar.glsl then enlarges it across.

#include "scaling/chroma.glsl"

out vec4 fragment;

void main() {
    fragment = vec4(sharp_chroma(ivec2(gl_FragCoord.xy), 1), 0.0, 1.0);
}
