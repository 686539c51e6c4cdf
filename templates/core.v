module {{ top.name }} (
  input  wire clk,
{%- for port in top.module.inputs %}
  input  wire {{ top.syntax.kind(port) }}{{ port.name }},
{%- endfor %}
{%- for port in top.module.outputs %}
  output wire {{ top.syntax.kind(port) }}{{ port.name }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{%- for (bus, is_register) in top.internal_buses() %}
  {% if is_register %}reg {% else %}wire{% endif %} {{ top.syntax.kind(bus) }}{{ bus.name }};
{%- endfor %}
{%- for it in top.module.assignments %}
{%- let target = top.syntax.target(it.bus) %}
{% for line in top.syntax.comment(it.purpose) if !line.is_empty() %}
  // {{ line }}
{%- endfor %}
{%- match it.driver %}
{%- when Driver::Instance { netlist, input, enable } %}
  {{ top.name }}_{{ top.label(netlist) }} {{ top.label(netlist) }} (
  {%- if let Some(enable) = enable %}.clk(clk), .en({{ enable.name }}), {% endif -%}
  .x({{ input.name }}), .y({{ it.bus.name }}));
{%- when Driver::Wire(cases) %}
  assign {{ target }} =
{%- for (condition, value) in cases.conditional %} {{ top.syntax.condition(condition) }} ? {{ top.syntax.value(value) }} :{% endfor %}
{%- if let Some(value) = cases.otherwise %} {{ top.syntax.value(value) }}{% endif %};
{%- when Driver::Register(cases) %}
  always @(posedge clk)
{%- for (condition, value) in cases.conditional %}
    {% if !loop.first %}else {% endif %}if ({{ top.syntax.condition(condition) }}) {{ target }} <= {{ top.syntax.value(value) }};
{%- endfor %}
{%- if let Some(value) = cases.otherwise %}
    {% if !cases.conditional.is_empty() %}else {% endif %}{{ target }} <= {{ top.syntax.value(value) }};
{%- endif %}
{%- endmatch %}
{%- endfor %}
endmodule
