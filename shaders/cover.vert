// One triangle that covers the viewport. It needs no vertex buffer.
//
// RELAYED(each)  `each(type, name)` for every uniform that the fragment shader takes as a flat
//                input instead. On a GPU there are none; renderers/gl/glsl.py says why there may be.

#define DECLARE(type, name) uniform type relayed_##name; flat out type name;
#define RELAY(type, name) name = relayed_##name;

RELAYED(DECLARE)

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(4.0 * corner - 1.0, 0.0, 1.0);
    RELAYED(RELAY)
}
