// A bare filter inside a design of your own: cipher80.toml by hand, at one bit a clock.
// An example, not a recommendation. Its filter:
//
//   bfhdl emit --family direct --n 75 --m 0 --perm reverse --name filter80
module wrapper (
  input  wire clk,
  input  wire rst,
  input  wire load,
  input  wire [79:0] key,
  input  wire [79:0] iv,
  input  wire ready,
  output reg  valid,
  output wire z
);
  localparam [162:0] ONE = 1;
  localparam [162:0] MIX =
    ONE << 30 | ONE << 42 | ONE << 55 | ONE << 67 | ONE << 84 | ONE << 90 | ONE << 104 |
    ONE << 114 | ONE << 130 | ONE << 138 | ONE << 150 | ONE << 162;

  reg [162:0] s;
  reg [7:0] rounds_left;
  wire f;

  // A concatenation lists the highest bit first: V, then U, then the variable that is added.
  filter80 filter (.y(f), .x({
    s[4], s[7], s[8], s[9], s[10], s[13], s[14], s[16], s[17], s[21], s[26], s[27], s[30],
    s[32], s[33], s[34], s[41], s[44], s[45], s[49], s[50], s[53], s[55], s[57], s[58], s[59],
    s[62], s[65], s[67], s[75], s[76], s[77], s[78], s[79], s[80], s[81], s[82],
    s[83], s[84], s[89], s[90], s[92], s[93], s[99], s[101], s[103], s[104], s[108], s[109],
    s[111], s[112], s[113], s[123], s[125], s[127], s[128], s[129], s[130], s[133], s[136],
    s[137], s[140], s[141], s[144], s[146], s[147], s[150], s[152], s[153], s[155], s[157],
    s[159], s[161], s[162],
    s[3]
  }));
  assign z = valid & ~f;

  wire [162:0] stepped = {s[0] ^ s[3] ^ s[6] ^ s[7], s[162:1]};

  always @(posedge clk)
    if (rst) {s, rounds_left, valid} <= 0;
    else if (load) {s, rounds_left, valid} <= {key, iv, 3'b101, 8'd160, 1'b0};
    else if (rounds_left != 0) begin
      s <= stepped ^ (MIX & {163{~f}});
      rounds_left <= rounds_left - 8'd1;
      valid <= rounds_left == 1;
    end else if (valid && ready) s <= stepped;
endmodule
