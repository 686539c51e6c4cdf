// Carlet and Sarkar's filter generator for 80-bit keys. An example, not a recommendation.
// Its filter: bfhdl emit --family direct --n 75 --m 0 --perm reverse --name filter80
module cipher80 (
  input  wire clk,
  input  wire load,
  input  wire [79:0] key,
  input  wire [79:0] iv,
  output wire valid,
  output wire z
);
  // verilator lint_off UNUSED
  wire [162:0] s;
  // verilator lint_on UNUSED

  // The filter's inputs. A concatenation lists the highest bit first.
  wire [36:0] y_taps = {
    s[4], s[7], s[8], s[9], s[10], s[13], s[14], s[16], s[17], s[21], s[26], s[27], s[30],
    s[32], s[33], s[34], s[41], s[44], s[45], s[49], s[50], s[53], s[55], s[57], s[58], s[59],
    s[62], s[65], s[67], s[75], s[76], s[77], s[78], s[79], s[80], s[81], s[82]
  };
  wire [36:0] x_taps = {
    s[83], s[84], s[89], s[90], s[92], s[93], s[99], s[101], s[103], s[104], s[108], s[109],
    s[111], s[112], s[113], s[123], s[125], s[127], s[128], s[129], s[130], s[133], s[136],
    s[137], s[140], s[141], s[144], s[146], s[147], s[150], s[152], s[153], s[155], s[157],
    s[159], s[161], s[162]
  };
  wire w_tap = s[3];

  wire f;
  filter80 filter (.x({y_taps, x_taps, w_tap}), .y(f));
  assign z = ~f;

  localparam [162:0] ONE = 1;
  localparam [162:0] MIXED =
    ONE << 30 | ONE << 42 | ONE << 55 | ONE << 67 | ONE << 84 | ONE << 90 | ONE << 104 |
    ONE << 114 | ONE << 130 | ONE << 138 | ONE << 150 | ONE << 162;

  cipher_state #(.LENGTH(163), .ROUNDS(160), .MIXED(MIXED)) state (
    .clk(clk),
    .load(load),
    .seed({key, iv, 3'b101}),
    .feedback(s[0] ^ s[3] ^ s[6] ^ s[7]),
    .z(z),
    .s(s),
    .valid(valid)
  );
endmodule
