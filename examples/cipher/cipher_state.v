// The shift register of a filter generator, and its initialisation.
//
// An edge with `load` high takes the seed. The next ROUNDS edges mix z back into the state.
// From then on `valid` is high, and every cycle's z is a bit of the keystream.
module cipher_state #(
  parameter LENGTH = 2,
  parameter ROUNDS = 1,
  // The positions that take z during initialisation.
  parameter [LENGTH-1:0] MIXED = 0
) (
  input  wire clk,
  input  wire load,
  input  wire [LENGTH-1:0] seed,
  input  wire feedback,
  input  wire z,
  output reg  [LENGTH-1:0] s,
  output reg  valid
);
  localparam WIDTH = $clog2(ROUNDS + 1);
  reg [WIDTH-1:0] rounds_left;

  wire [LENGTH-1:0] stepped = {feedback, s[LENGTH-1:1]};

  always @(posedge clk)
    if (load) begin
      s <= seed;
      rounds_left <= ROUNDS;
      valid <= 1'b0;
    end else begin
      s <= stepped ^ (MIXED & {LENGTH{z & ~valid}});
      rounds_left <= rounds_left - 1'b1;
      if (rounds_left == 1) valid <= 1'b1;
    end
endmodule
