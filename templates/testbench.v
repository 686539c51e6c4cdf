{%- for line in bench.header.lines() -%}
//{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
`default_nettype none
// verilator lint_save
// verilator lint_off DECLFILENAME
// verilator lint_off TIMESCALEMOD

module {{ bench.name }}_tb;
  localparam N = {{ bench.inputs }};
  localparam VECTORS = {{ bench.vectors.len() }};
{%- if bench.latency > 0 %}
  localparam LATENCY = {{ bench.latency }};
{%- endif %}

  // A vector takes WORDS rows, lowest bits first. A row is the expected y and WIDTH bits of x.
  localparam WORDS = {{ bench.words() }};
  localparam WIDTH = {{ bench.width() }};
  reg [WIDTH:0] rows [0:VECTORS*WORDS-1];

  // verilator lint_off UNUSED
  reg [WORDS*WIDTH-1:0] loaded;
  // verilator lint_on UNUSED
  integer step, word;

  reg [N-1:0] x;
  wire y;
{%- if bench.latency > 0 %}
  reg clk, en;
  integer enabled_edges;

  {{ bench.name }} dut (.clk(clk), .en(en), .x(x), .y(y));
{%- else %}

  {{ bench.name }} dut (.x(x), .y(y));
{%- endif %}

  task load(input integer index);
    for (word = 0; word < WORDS; word = word + 1)
      loaded[word*WIDTH +: WIDTH] = rows[index*WORDS + word][WIDTH-1:0];
  endtask

  task check(input integer index);
    if (y !== rows[index*WORDS][WIDTH])
      $fatal(1, "FAIL: vector %0d gives y = %b, expected %b", index, y, rows[index*WORDS][WIDTH]);
  endtask
{%- if bench.latency > 0 %}

  // One clock cycle. On both sides of the edge, y must be the result that is due.
  task cycle;
    begin
      #10 if (enabled_edges >= LATENCY) check(enabled_edges - LATENCY);
      clk = 1'b1;
      if (en) enabled_edges = enabled_edges + 1;
      #10 if (enabled_edges >= LATENCY) check(enabled_edges - LATENCY);
      clk = 1'b0;
    end
  endtask
{%- endif %}

  task run;
    begin
{%- if bench.latency > 0 %}
      clk = 1'b0;
      enabled_edges = 0;
      for (step = 0; step < VECTORS + LATENCY - 1; step = step + 1) begin
        load(step % VECTORS);
        // Now and then, stall for a few cycles with the wrong input.
        en = 1'b0;
        x = ~loaded[N-1:0];
        if (step % 5 == 2) repeat (1 + step % 3) cycle;
        en = 1'b1;
        x = loaded[N-1:0];
        cycle;
      end
{%- else %}
      for (step = 0; step < VECTORS; step = step + 1) begin
        load(step);
        x = loaded[N-1:0];
        #10 check(step);
      end
{%- endif %}
      $display("PASS: %0d vectors", VECTORS);
      $finish;
    end
  endtask

  initial begin
{%- for row in bench.rows() %}
    rows[{{ loop.index0 }}] = {1'b{{ row.y }}, {{ bench.width() }}'h{{ row.digits }}};
{%- endfor %}
    run;
  end
endmodule

// verilator lint_restore
`default_nettype wire

