{%- let has_iv = bench.iv_bits > 0 -%}
{%- for line in bench.header.lines() -%}
//{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
`default_nettype none
// verilator lint_save
// verilator lint_off DECLFILENAME
// verilator lint_off TIMESCALEMOD

module {{ bench.name }}_tb;
  localparam WIDTH = {{ bench.width }};
  localparam KEYS = {{ bench.answers.len() }};
  localparam WORDS = {{ bench.answers[0].words.len() }};
  // The first word must come within this many edges of load.
  localparam DEADLINE = {{ bench.deadline }};
  localparam NO_KEY = -1;

  reg [{{ bench.key_bits - 1 }}:0] keys [0:KEYS-1];
{%- if has_iv %}
  reg [{{ bench.iv_bits - 1 }}:0] ivs [0:KEYS-1];
{%- endif %}
  reg [WIDTH-1:0] words [0:KEYS*WORDS-1];

  reg clk, rst, load, ready;
  reg [{{ bench.key_bits - 1 }}:0] key;
{%- if has_iv %}
  reg [{{ bench.iv_bits - 1 }}:0] iv;
{%- endif %}
  wire valid;
  wire [WIDTH-1:0] z;

  {{ bench.name }} dut (
    .clk(clk), .rst(rst), .load(load), .key(key), {% if has_iv %}.iv(iv), {% endif %}.ready(ready), .valid(valid), .z(z)
  );

  // Which key the core holds, the edges since it was loaded, and the words taken under it.
  integer loaded, edges, taken, each;
  reg was_valid;
  reg [15:0] noise;

  task check;
    if (valid === 1'b1) begin
      if (loaded == NO_KEY || edges == 0) $fatal(1, "FAIL: valid is high after rst or load");
      if (z !== words[loaded*WORDS + taken])
        $fatal(1, "FAIL: word %0d of key %0d is %h, expected %h", taken, loaded, z,
               words[loaded*WORDS + taken]);
      was_valid = 1'b1;
    end else begin
      if (valid !== 1'b0) $fatal(1, "FAIL: valid is unknown");
      if (z !== {WIDTH{1'b0}}) $fatal(1, "FAIL: z is not 0 while valid is low");
      if (was_valid) $fatal(1, "FAIL: valid fell without rst or load");
      if (loaded != NO_KEY && edges >= DEADLINE) $fatal(1, "FAIL: the first word is late");
    end
  endtask

  // One clock cycle, which loads key number `next` unless that is NO_KEY. At other edges the key
  // ports show something else. Under key 0, ready waits for valid.
  task cycle(input reset, input integer next);
    begin
      noise = {noise[14:0], noise[15] ^ noise[13] ^ noise[12] ^ noise[10]};
      ready = noise[0] && (loaded != 0 || was_valid) && taken < WORDS - 1;
      rst = reset;
      load = next != NO_KEY;
      key = load ? keys[next] : ~key;
{%- if has_iv %}
      iv = load ? ivs[next] : ~iv;
{%- endif %}
      #5 if (edges >= 0) check;
      if (rst || load) begin
        loaded = rst ? NO_KEY : next;
        edges = 0;
        taken = 0;
        was_valid = 1'b0;
      end else begin
        edges = edges + 1;
        if (valid && ready) taken = taken + 1;
      end
      clk = 1'b1;
      #5 check;
      clk = 1'b0;
    end
  endtask

  task take(input integer count);
    while (taken < count) cycle(1'b0, NO_KEY);
  endtask

  task run;
    begin
      {clk, was_valid, noise, key} = {2'b00, 16'hace1, keys[0]};
{%- if has_iv %}
      iv = ivs[0];
{%- endif %}
      loaded = NO_KEY;
      edges = -1;
      taken = 0;
      cycle(1'b1, NO_KEY);
      repeat (3) cycle(1'b0, NO_KEY);

      // The first of these loads comes in mid-initialisation, and the others in mid-stream.
      cycle(1'b0, KEYS - 1);
      repeat ({{ bench.interruption }}) cycle(1'b0, NO_KEY);
      for (each = 0; each < KEYS; each = each + 1) begin
        cycle(1'b0, each);
        take(WORDS - 1);
      end
      cycle(1'b0, 0);
      take(4);

      // rst wins over load, and the core then stays idle.
      cycle(1'b1, 0);
      repeat (DEADLINE) cycle(1'b0, NO_KEY);
      $display("PASS: %0d keystreams", KEYS);
      $finish;
    end
  endtask

  initial begin
{%- for answer in bench.answers %}
{%- let index = loop.index0 %}
    keys[{{ index }}] = {{ answer.key }};
{%- if has_iv %}
    ivs[{{ index }}] = {{ answer.iv }};
{%- endif %}
{%- for word in answer.words %}
    words[{{ index * answer.words.len() + loop.index0 }}] = {{ word }};
{%- endfor %}
{%- endfor %}
    run;
  end
endmodule

// verilator lint_restore
`default_nettype wire

