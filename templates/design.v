{%- macro drive(s) -%}
{% if s.is_read_ahead %}assign{% else %}wire{% endif %} {{ s.net }} =
{%- endmacro -%}

{%- for line in header -%}
//{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
`default_nettype none
// verilator lint_save
// verilator lint_off DECLFILENAME
// verilator lint_off TIMESCALEMOD
{%- if body.has_unread_nets %}
// verilator lint_off UNUSED
{%- endif %}
{%- if luts == LutStyle::Portable && !body.lut_sizes.is_empty() %}

// One LUT. Synthesis keeps each instance apart, and so keeps the mapping.
(* keep_hierarchy = "yes" *)
module {{ name }}_lut #(
  parameter K = 1,
  parameter [2**K-1:0] INIT = 0
) (
  input  wire [K-1:0] i,
  output wire o
);
  assign o = INIT[i];
endmodule
{%- endif %}

module {{ name }} (
{%- if body.is_clocked %}
  input  wire clk,
  input  wire en,
{%- endif %}
  input  wire [{{ body.top_bit() }}:0] x,
  output wire y
);
{%- for s in body.read_ahead() %}
{%- if loop.first %}

  // Nets that are read before their own section
{%- endif %}
  {% if s.is_register() %}reg{% else %}wire{% endif %} {{ s.net }};
{%- endfor %}
{%- for part in body.parts %}

  // {{ part.title() }}
{%- for s in body.statements(part) %}
{%- match s.cell %}
{%- when Cell::Input %}
{%- when Cell::Constant(_) %}
  {{ drive(s) }} 1'b{{ s.table() }};
{%- when Cell::Not %}
  {{ drive(s) }} ~{{ s.inputs[0] }};
{%- when Cell::Gate(Gate::And) %}
  {{ drive(s) }} {{ s.inputs[0] }} & {{ s.inputs[1] }};
{%- when Cell::Gate(Gate::Or) %}
  {{ drive(s) }} {{ s.inputs[0] }} | {{ s.inputs[1] }};
{%- when Cell::Gate(Gate::Xor) %}
  {{ drive(s) }} {{ s.inputs[0] }} ^ {{ s.inputs[1] }};
{%- when Cell::Gate(Gate::Xnor) %}
  {{ drive(s) }} {{ s.inputs[0] }} ~^ {{ s.inputs[1] }};
{%- when Cell::Gate(Gate::Nand) %}
  {{ drive(s) }} ~({{ s.inputs[0] }} & {{ s.inputs[1] }});
{%- when Cell::Register %}
{%- if !s.is_read_ahead %}
  reg {{ s.net }};
{%- endif %}
  always @(posedge clk) if (en) {{ s.net }} <= {{ s.inputs[0] }};
{%- when Cell::Lut(_) %}
{%- if !s.is_read_ahead %}
  wire {{ s.net }};
{%- endif %}
{%- match luts %}
{%- when LutStyle::Portable %}
  {{ name }}_lut #({{ s.inputs.len() }}, {{ s.table().rows() }}'h{{ s.table() }}) {{ s.net.instance() }} (.i({
  {%- for input in s.inputs.iter().rev() %}{{ input }}{% if !loop.last %}, {% endif %}{% endfor %}}), .o({{ s.net }}));
{%- when LutStyle::Ice40 %}
  SB_LUT4 #(.LUT_INIT(16'h{{ s.table_on(4) }})) {{ s.net.instance() }} (
  {%- for input in s.inputs %}.I{{ loop.index0 }}({{ input }}), {% endfor %}
  {%- for pin in s.inputs.len()..4 %}.I{{ pin }}(1'b0), {% endfor %}.O({{ s.net }}));
{%- when LutStyle::Xilinx %}
  LUT{{ s.inputs.len() }} #(.INIT({{ s.table().rows() }}'h{{ s.table() }})) {{ s.net.instance() }} (
  {%- for input in s.inputs %}.I{{ loop.index0 }}({{ input }}), {% endfor %}.O({{ s.net }}));
{%- endmatch %}
{%- endmatch %}
{%- endfor %}
{%- endfor %}
{%- if let Some(source) = body.output_source() %}

  assign y = {{ source }};
{%- endif %}
endmodule

// verilator lint_restore
`default_nettype wire

