// A picture may hold only a field of its view's pixels.

uniform vec3 field;  // the centre of the first, and the stride

vec2 own_pixel() { return field.xy + floor(gl_FragCoord.xy) * field.z; }
