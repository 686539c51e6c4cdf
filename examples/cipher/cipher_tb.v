// Checks a cipher against a file whose lines hold a key, an IV and a keystream, first bit first.
module cipher_tb;
  parameter KEY_BITS = 80;
  parameter FILE = "keystreams80.txt";
  localparam STREAM_BITS = 256;

  reg clk = 1'b0, load;
  reg [KEY_BITS-1:0] key, iv;
  wire valid, z;

  generate
    if (KEY_BITS == 80) cipher80 dut (clk, load, key, iv, valid, z);
    else cipher128 dut (clk, load, key, iv, valid, z);
  endgenerate

  task cycle;
    begin
      #5 clk = 1'b1;
      #5 clk = 1'b0;
    end
  endtask

  reg [0:KEY_BITS-1] key_text, iv_text;
  reg [0:STREAM_BITS-1] stream;
  integer file, streams, i;

  initial begin
    file = $fopen(FILE, "r");
    for (streams = 0; $fscanf(file, "%b %b %b", key_text, iv_text, stream) == 3;
         streams = streams + 1) begin
      for (i = 0; i < KEY_BITS; i = i + 1) {key[i], iv[i]} = {key_text[i], iv_text[i]};
      load = 1'b1;
      cycle;
      load = 1'b0;
      repeat (2 * KEY_BITS) if (valid !== 1'b1) cycle;
      for (i = 0; i < STREAM_BITS; i = i + 1) begin
        if (valid !== 1'b1 || z !== stream[i])
          $fatal(1, "FAIL: keystream %0d differs at bit %0d", streams, i);
        cycle;
      end
    end
    if (streams == 0) $fatal(1, "FAIL: no keystreams in %0s", FILE);
    $display("PASS: %0d keystreams", streams);
    $finish;
  end
endmodule
