{%- macro init(table) -%}
{% if table.rows() < 4 %}"{{ "{:02b}"|format(table.bits) }}"{% else %}X"{{ table }}"{% endif %}
{%- endmacro -%}

{%- for line in header -%}
--{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
{%- if luts == LutStyle::Portable && !body.lut_sizes.is_empty() %}
library ieee;
use ieee.std_logic_1164.all;

-- One LUT. Synthesis keeps each instance apart, and so keeps the mapping.
entity {{ name }}_lut is
  generic (
    K    : positive;
    INIT : bit_vector
  );
  port (
    i : in  std_logic_vector(K - 1 downto 0);
    o : out std_logic
  );
end entity;

architecture rtl of {{ name }}_lut is
  attribute keep_hierarchy : string;
  attribute keep_hierarchy of rtl : architecture is "yes";
  constant TABLE : bit_vector(2 ** K - 1 downto 0) := INIT;

  -- Unlike an index, this passes unknown values on.
  function mux(sel, low, high : std_logic) return std_logic is
  begin
    return (low and (not sel)) or (high and sel);
  end function;
begin
  -- Each pin halves the table. It is read bit by bit, as GHDL 2.0 mistranslates 64-bit constants.
  process (i)
    variable rows : std_logic_vector(2 ** (K - 1) - 1 downto 0);
  begin
    for row in rows'range loop
      rows(row) := mux(i(0), to_stdulogic(TABLE(2 * row)), to_stdulogic(TABLE(2 * row + 1)));
    end loop;
    for pin in 1 to K - 1 loop
      for row in natural range 0 to 2 ** (K - 1 - pin) - 1 loop
        rows(row) := mux(i(pin), rows(2 * row), rows(2 * row + 1));
      end loop;
    end loop;
    o <= rows(0);
  end process;
end architecture;
{% endif %}
library ieee;
use ieee.std_logic_1164.all;

entity {{ name }} is
  port (
{%- if body.is_clocked %}
    clk : in  std_logic;
    en  : in  std_logic;
{%- endif %}
    x   : in  std_logic_vector({{ body.top_bit() }} downto 0);
    y   : out std_logic
  );
end entity;

architecture rtl of {{ name }} is
{%- if luts == LutStyle::Ice40 && !body.lut_sizes.is_empty() %}

  component SB_LUT4
    generic (LUT_INIT : bit_vector(15 downto 0));
    port (I0, I1, I2, I3 : in std_logic; O : out std_logic);
  end component;
{%- else if luts == LutStyle::Xilinx %}
{%- for size in body.lut_sizes %}

  component LUT{{ size }}
    generic (INIT : bit_vector({{ (1u64 << size) - 1 }} downto 0));
    port (I0{% for pin in 1..*size %}, I{{ pin }}{% endfor %} : in std_logic; O : out std_logic);
  end component;
{%- endfor %}
{%- endif %}
{%- for part in body.parts %}

  -- {{ part.title() }}
{%- for s in body.statements(part) %}
  signal {{ s.net }} : std_logic;
{%- endfor %}
{%- endfor %}

begin
{%- for part in body.parts %}

  -- {{ part.title() }}
{%- for s in body.statements(part) %}
{%- match s.cell %}
{%- when Cell::Input %}
{%- when Cell::Register %}
{%- when Cell::Constant(_) %}
  {{ s.net }} <= '{{ s.table() }}';
{%- when Cell::Not %}
  {{ s.net }} <= not {{ s.inputs[0] }};
{%- when Cell::Gate(gate) %}
  {{ s.net }} <= {{ s.inputs[0] }} {{ gate.name() }} {{ s.inputs[1] }};
{%- when Cell::Lut(_) %}
{%- match luts %}
{%- when LutStyle::Portable %}
  {{ s.net.instance() }} : entity work.{{ name }}_lut generic map ({{ s.inputs.len() }}, {{ init(s.table()) }})
    port map ({% for input in s.inputs %}i({{ loop.index0 }}) => {{ input }}, {% endfor %}o => {{ s.net }});
{%- when LutStyle::Ice40 %}
  {{ s.net.instance() }} : SB_LUT4 generic map (LUT_INIT => {{ init(s.table_on(4)) }})
    port map ({% for input in s.inputs %}I{{ loop.index0 }} => {{ input }}, {% endfor %}
    {%- for pin in s.inputs.len()..4 %}I{{ pin }} => '0', {% endfor %}O => {{ s.net }});
{%- when LutStyle::Xilinx %}
  {{ s.net.instance() }} : LUT{{ s.inputs.len() }} generic map (INIT => {{ init(s.table()) }})
    port map ({% for input in s.inputs %}I{{ loop.index0 }} => {{ input }}, {% endfor %}O => {{ s.net }});
{%- endmatch %}
{%- endmatch %}
{%- endfor %}
{%- if part.has_registers %}
  process (clk)
  begin
    if rising_edge(clk) then
      if en = '1' then
{%- for s in body.statements(part) if s.is_register() %}
        {{ s.net }} <= {{ s.inputs[0] }};
{%- endfor %}
      end if;
    end if;
  end process;
{%- endif %}
{%- endfor %}
{%- if let Some(source) = body.output_source() %}

  y <= {{ source }};
{%- endif %}
end architecture;

