// Blurs each level's tile along one axis. Its edges are repeated.

#include "surrounds/levels.glsl"

uniform sampler2D sums;
uniform ivec2 axis;
uniform vec4 weights;  // from a cell outwards

out vec2 blurred;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy), corner = at / cells * cells;
    blurred = vec2(0.0);
    for (int tap = -REACH; tap <= REACH; tap++) {
        ivec2 cell = clamp(at + tap * axis, corner, corner + cells - 1);
        blurred += weights[abs(tap)] * texelFetch(sums, cell, 0).rg;
    }
}
