// The same two filters as a designer would write them, for comparison.

// `baseline` pairs U[i] with V[i], so reversing V gives `--perm reverse`.
module reversed_baseline #(
  parameter K = 1
) (
  input  wire [2*K:0] x,
  output wire y
);
  wire [K-1:0] v;
  genvar i;
  generate
    for (i = 0; i < K; i = i + 1) begin : reverse
      assign v[i] = x[2*K-i];
    end
  endgenerate
  baseline #(.N(2*K+1), .M(0)) filter (.x({v, x[K:0]}), .y(y));
endmodule

module filter80 (input wire [74:0] x, output wire y);
  reversed_baseline #(37) filter (x, y);
endmodule

module filter128 (input wire [118:0] x, output wire y);
  reversed_baseline #(59) filter (x, y);
endmodule
