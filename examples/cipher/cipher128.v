// Carlet and Sarkar's filter generator for 128-bit keys. An example, not a recommendation.
// Its filter: bfhdl emit --family direct --n 119 --m 0 --perm reverse --name filter128
module cipher128 (
  input  wire clk,
  input  wire load,
  input  wire [127:0] key,
  input  wire [127:0] iv,
  output wire valid,
  output wire z
);
  // verilator lint_off UNUSED
  wire [256:0] s;
  // verilator lint_on UNUSED

  // The filter's inputs. A concatenation lists the highest bit first.
  wire [58:0] y_taps = {
    s[4], s[5], s[11], s[13], s[17], s[20], s[22], s[24], s[27], s[30], s[31], s[32], s[33],
    s[36], s[37], s[41], s[42], s[44], s[45], s[48], s[50], s[51], s[54], s[56], s[60], s[66],
    s[67], s[69], s[71], s[72], s[74], s[75], s[78], s[79], s[81], s[83], s[85], s[87], s[89],
    s[90], s[92], s[93], s[94], s[96], s[99], s[100], s[104], s[110], s[111], s[112], s[115],
    s[116], s[118], s[119], s[120], s[122], s[125], s[127], s[128]
  };
  wire [58:0] x_taps = {
    s[129], s[132], s[135], s[136], s[139], s[142], s[143], s[145], s[149], s[151], s[154],
    s[155], s[156], s[159], s[161], s[163], s[167], s[168], s[170], s[172], s[176], s[177],
    s[178], s[181], s[182], s[184], s[192], s[193], s[194], s[196], s[198], s[201], s[202],
    s[207], s[209], s[212], s[215], s[217], s[218], s[222], s[224], s[227], s[228], s[229],
    s[232], s[233], s[235], s[236], s[238], s[241], s[243], s[245], s[246], s[250], s[251],
    s[252], s[253], s[254], s[256]
  };
  wire w_tap = s[1];

  wire f;
  filter128 filter (.x({y_taps, x_taps, w_tap}), .y(f));
  assign z = ~f;

  localparam [256:0] ONE = 1;
  localparam [256:0] MIXED =
    ONE << 17 | ONE << 33 | ONE << 48 | ONE << 64 | ONE << 81 | ONE << 96 | ONE << 112 |
    ONE << 129 | ONE << 145 | ONE << 161 | ONE << 178 | ONE << 194 | ONE << 209 | ONE << 224 |
    ONE << 241 | ONE << 256;

  cipher_state #(.LENGTH(257), .ROUNDS(256), .MIXED(MIXED)) state (
    .clk(clk),
    .load(load),
    .seed({key, iv, 1'b1}),
    .feedback(s[0] ^ s[2] ^ s[3] ^ s[4] ^ s[5] ^ s[7]),
    .z(z),
    .s(s),
    .valid(valid)
  );
endmodule
