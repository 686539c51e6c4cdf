// A cipher on few enough pins to place: the IV and the key shift in, and the outputs are registered.
module chip #(
  parameter KEY_BITS = 80
) (
  input  wire clk,
  input  wire shift,
  input  wire data,
  input  wire load,
  output reg  valid,
  output reg  z
);
  reg [KEY_BITS-1:0] key, iv;
  wire next_valid, next_z;

  generate
    if (KEY_BITS == 80) cipher80 cipher (clk, load, key, iv, next_valid, next_z);
    else cipher128 cipher (clk, load, key, iv, next_valid, next_z);
  endgenerate

  always @(posedge clk) begin
    if (shift) {key, iv} <= {data, key, iv[KEY_BITS-1:1]};
    {valid, z} <= {next_valid, next_z};
  end
endmodule
